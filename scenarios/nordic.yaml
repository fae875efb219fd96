# A winter morning in four areas of about the size of the Nordic synchronous area. Every figure here and in nordic-load.csv is
# made up, so the results show what the twin does and say nothing of the real grid.
version: 1
name: nordic
timezone: Europe/Oslo
start: 2024-01-10T04:00
end: 2024-01-10T10:00
horizon:
  hours: 12
  fine: { stepMinutes: 15, hours: 2 }
forecast: learned
currency: EUR
balancing: { upPerMwh: 30, downPerMwh: 20 }
schedules:
  ramped-cables: { shape: steps, stepMinutes: 60, rampMinutes: { cables: 20 } }
load:
  norway: { file: nordic-load.csv, column: norway }
  sweden: { file: nordic-load.csv, column: sweden }
  finland: { file: nordic-load.csv, column: finland }
  zealand: { file: nordic-load.csv, column: zealand }
price:
  exchange: { file: nordic-load.csv, column: price }
system:
  areas: [{ id: norway }, { id: sweden }, { id: finland }, { id: zealand }, { id: continent }]
  lines:
    - { id: norway-sweden, from: norway, to: sweden, maxMw: 3000 }
    - { id: sweden-finland, from: sweden, to: finland, maxMw: 1500, maxReverseMw: 1100 }
    - { id: sweden-zealand, from: sweden, to: zealand, maxMw: 1300, maxReverseMw: 1700 }
  frequency:
    - { area: sweden, containmentMwPerHz: 7000, inertiaMws: 200000, restorationMinutes: 10 }
  cables:
    - { id: west, from: norway, to: continent, maxMw: 700, maxChangeMwPerHour: 600 }
    - { id: east, from: norway, to: continent, maxMw: 1400, maxChangeMwPerHour: 600 }
    - { id: strait, from: zealand, to: continent, maxMw: 600, maxChangeMwPerHour: 600, rampMwPerMin: 200 }
  cableGroups:
    - { id: north-sea, cables: [west, east], rampMwPerMin: 400 }
  markets:
    - { id: exchange, area: continent }
  hydro:
    - id: fjords
      area: norway
      maxMw: 25200
      maxMm3: 30000
      initialMm3: 18000
      segments: [{ maxM3s: 4500, mwPerM3s: 4 }, { maxM3s: 2000, mwPerM3s: 3.6 }]
    - id: rivers
      area: sweden
      maxMw: 14250
      maxMm3: 40000
      initialMm3: 24000
      segments: [{ maxM3s: 5000, mwPerM3s: 2 }, { maxM3s: 2500, mwPerM3s: 1.7 }]
  cuts:
    - { constant: 1524000000, waterValuePerMm3: { fjords: 50000, rivers: 26000 } }
  thermal:
    - id: nuclear-sweden
      area: sweden
      minMw: 6000
      maxMw: 6800
      costPerMwh: 10
      rampUpMwPerMin: 10
      rampDownMwPerMin: 10
      mustRun: true
    - id: nuclear-finland
      area: finland
      minMw: 3800
      maxMw: 4400
      costPerMwh: 10
      rampUpMwPerMin: 10
      rampDownMwPerMin: 10
      mustRun: true
    - id: heat-finland
      area: finland
      minMw: 2000
      maxMw: 6500
      costPerMwh: 58
      rampUpMwPerMin: 100
      rampDownMwPerMin: 100
      mustRun: true
    - id: heat-zealand
      area: zealand
      minMw: 300
      maxMw: 1600
      costPerMwh: 64
      rampUpMwPerMin: 40
      rampDownMwPerMin: 40
      mustRun: true
    - id: turbines
      area: finland
      minMw: 100
      maxMw: 900
      costPerMwh: 180
      rampUpMwPerMin: 200
      rampDownMwPerMin: 200
      startupCost: 5000
      startMinutes: 10
      initial: { on: false }
  reserves:
    - id: manual
      direction: up
      requiredMw: 800
      responseMinutes: 15
      areas: [finland]
      standing: true
      recoveryMinutes: 60
