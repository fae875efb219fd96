# A winter day on the Nea-Nidelva system. The load is synthetic, so the figures show what the twin
# does and say nothing of any real grid.
version: 1
name: synthetic-day
system: nea-nidelva-starts.yaml
timezone: Europe/Oslo
start: 2024-01-15T00:00
end: 2024-01-16T00:00
horizon:
  hours: 24
  stepMinutes: 60
  fine: { stepMinutes: 15, hours: 2 }
forecast: learned
# Assumed, like the load: what a MWh of balancing energy costs beyond the market price.
currency: EUR
balancing: { upPerMwh: 30, downPerMwh: 20 }
load:
  hydro: { file: synthetic-load.csv, column: hydro }
  thermal: { file: synthetic-load.csv, column: thermal }
