# Do curves pay? The system and loads of paper-day.yaml, without sight of the future, for a backtest of
# January 2019. It needs both operators' files from 18 December 2018 on in scenarios/downloads/.
version: 1
name: january
system: nea-nidelva.yaml
timezone: America/New_York
start: 2019-01-01T00:00
end: 2019-01-02T00:00
horizon: { hours: 24, stepMinutes: 60, fine: { stepMinutes: 15, hours: 2 } }
forecast: learned
tracking: economic
schedules:
  steps5: { shape: steps, stepMinutes: 5 }
# Assumed: what a MWh of balancing energy costs beyond the price of energy.
balancing: { upPerMwh: 30, downPerMwh: 20 }
load:
  hydro: { file: downloads/*pal*, column: MILLWD, peakMw: 450 }
  thermal: { file: downloads/CAISO-netdemand-*.csv, column: Net demand, peakMw: 160 }
