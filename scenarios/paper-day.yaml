# The day of the case study in Naversen et al. Its load belongs to the two operators, so download it
# into scenarios/downloads/ first; docs/guides/first-report.md says from where.
# California's clock times are read as New York's, which lines the curves up as the paper does.
version: 1
name: paper-day
system: nea-nidelva.yaml
timezone: America/New_York
start: 2019-01-01T00:00
end: 2019-01-02T00:00
horizon: { hours: 24, stepMinutes: 60 }
forecast: perfect
load:
  hydro: { file: downloads/*pal*, column: MILLWD, peakMw: 450 }
  thermal: { file: downloads/CAISO-netdemand-*.csv, column: Net demand, peakMw: 160 }
