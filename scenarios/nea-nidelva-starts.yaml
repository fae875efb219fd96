# The system of nea-nidelva.yaml as an operator would run it: each unit takes its own time to start and
# stop, and a hydro start has a cost. Those figures are assumed. The other file keeps to the paper's rules,
# and says where the rest comes from.
name: nea-nidelva
areas:
  - { id: hydro }
  - { id: thermal }
penalties:
  bypassPerMm3: 100
  spillPerMm3: 200
cables:
  - id: hvdc
    from: hydro
    to: thermal
    maxMw: 50
    rampMwPerMin: 30
thermal:
  - id: coal
    area: thermal
    startMinutes: 90
    stopMinutes: 45
    minMw: 20
    maxMw: 100
    costPerMwh: 36
    startupCost: 900
    shutdownCost: 200
    rampUpMwPerMin: 0.35
    rampDownMwPerMin: 0.35
    startupExtraRampMwPerMin: 0.8
    shutdownExtraRampMwPerMin: 0.8
  - id: ccgt
    area: thermal
    startMinutes: 45
    stopMinutes: 30
    minMw: 20
    maxMw: 76
    costPerMwh: 44
    startupCost: 500
    shutdownCost: 100
    rampUpMwPerMin: 0.7
    rampDownMwPerMin: 0.7
    startupExtraRampMwPerMin: 0.6
    shutdownExtraRampMwPerMin: 0.6
  - id: ocgt
    area: thermal
    startMinutes: 15
    stopMinutes: 10
    minMw: 12
    maxMw: 60
    costPerMwh: 58
    startupCost: 200
    shutdownCost: 40
    rampUpMwPerMin: 1.5
    rampDownMwPerMin: 1.5
    startupExtraRampMwPerMin: 0.5
    shutdownExtraRampMwPerMin: 0.5
  - id: peaker
    area: thermal
    startMinutes: 5
    stopMinutes: 5
    minMw: 4
    maxMw: 20
    costPerMwh: 85
    startupCost: 50
    shutdownCost: 10
    rampUpMwPerMin: 2
    rampDownMwPerMin: 2
    startupExtraRampMwPerMin: 0.2
    shutdownExtraRampMwPerMin: 0.2
hydro:
  - id: sylsjoen
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 70
    maxMm3: 187
    initialMm3: 115.94
    inflowM3s: 3.11
    minMw: 8.8
    maxMw: 25
    segments:
      - { maxM3s: 21.04, mwPerM3s: 0.8566 }
      - { maxM3s: 4.51, mwPerM3s: 0.7984 }
      - { maxM3s: 4.51, mwPerM3s: 0.7485 }
    maxBypassM3s: 5
    dischargeTo: nesjo
    bypassTo: nesjo
    spillTo: nesjo
  - id: nesjo
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 90
    maxMm3: 582
    initialMm3: 395.76
    inflowM3s: 5.07
    minMw: 14
    maxMw: 40.01
    segments:
      - { maxM3s: 65.36, mwPerM3s: 0.4413 }
      - { maxM3s: 14.01, mwPerM3s: 0.4113 }
      - { maxM3s: 14.01, mwPerM3s: 0.3856 }
    maxBypassM3s: 7
    dischargeTo: vessingsjo
    bypassTo: vessingsjo
    spillTo: vessingsjo
  - id: vessingsjo
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 290
    maxMm3: 37.3
    initialMm3: 22.38
    inflowM3s: 0.25
    minMw: 61.3
    maxMw: 175.02
    segments:
      - { maxM3s: 35.02, mwPerM3s: 3.0888 }
      - { maxM3s: 8.75, mwPerM3s: 2.9988 }
      - { maxM3s: 8.75, mwPerM3s: 2.8639 }
      - { maxM3s: 5.84, mwPerM3s: 2.6614 }
    maxBypassM3s: 7
    dischargeTo: gresslifoss
    bypassTo: gresslifoss
    spillTo: gresslifoss
  - id: inntak-tya
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 30
    maxMm3: 50
    initialMm3: 27.5
    inflowM3s: 3.07
    minMw: 0.9
    maxMw: 2.51
    segments:
      - { maxM3s: 7.04, mwPerM3s: 0.256 }
      - { maxM3s: 1.51, mwPerM3s: 0.2386 }
      - { maxM3s: 1.51, mwPerM3s: 0.2237 }
    maxBypassM3s: 2
    dischargeTo: sellisjoen
    bypassTo: gresslifoss
    spillTo: gresslifoss
  - id: sellisjoen
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 80
    maxMm3: 52
    initialMm3: 31.2
    inflowM3s: 0.48
    creekInflowM3s: 1.88
    minMw: 11.1
    maxMw: 31.7
    segments:
      - { maxM3s: 14.01, mwPerM3s: 1.6314 }
      - { maxM3s: 3, mwPerM3s: 1.5206 }
      - { maxM3s: 3, mwPerM3s: 1.4255 }
    maxBypassM3s: 1
    dischargeTo: gresslifoss
    bypassTo: gresslifoss
    spillTo: gresslifoss
  - id: gresslifoss
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 70
    maxMm3: 1
    initialMm3: 0.5
    inflowM3s: 2.68
    minMw: 8.8
    maxMw: 25.01
    segments:
      - { maxM3s: 71.48, mwPerM3s: 0.2522 }
      - { maxM3s: 15.32, mwPerM3s: 0.235 }
      - { maxM3s: 15.32, mwPerM3s: 0.2203 }
    maxBypassM3s: 3
    dischargeTo: nedre-nea
    bypassTo: nedre-nea
    spillTo: nedre-nea
  - id: nedre-nea
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 130
    maxMm3: 4
    initialMm3: 2
    inflowM3s: 4.59
    minMw: 23.3
    maxMw: 66.7
    segments:
      - { maxM3s: 56.15, mwPerM3s: 0.8565 }
      - { maxM3s: 12.03, mwPerM3s: 0.7983 }
      - { maxM3s: 12.03, mwPerM3s: 0.7484 }
    maxBypassM3s: 15
    dischargeTo: selbusjoen
    bypassTo: selbusjoen
    spillTo: selbusjoen
  - id: sorungen
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 40
    maxMm3: 65
    initialMm3: 39
    inflowM3s: 1.46
    minMw: 2.4
    maxMw: 7
    segments:
      - { maxM3s: 5.6, mwPerM3s: 0.9012 }
      - { maxM3s: 1.2, mwPerM3s: 0.84 }
      - { maxM3s: 1.2, mwPerM3s: 0.7875 }
    maxBypassM3s: 10
    dischargeTo: slindvatn
    bypassTo: slindvatn
    spillTo: slindvatn
  - id: slindvatn
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 60
    maxMm3: 37
    initialMm3: 22.2
    inflowM3s: 0.59
    minMw: 7
    maxMw: 20.02
    segments:
      - { maxM3s: 9.13, mwPerM3s: 1.5798 }
      - { maxM3s: 1.96, mwPerM3s: 1.4724 }
      - { maxM3s: 1.96, mwPerM3s: 1.3804 }
    maxBypassM3s: 10
    dischargeTo: selbusjoen
    bypassTo: selbusjoen
    spillTo: selbusjoen
  - id: selbusjoen
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 220
    maxMm3: 349.45
    initialMm3: 244.61
    inflowM3s: 10.22
    minMw: 43.4
    maxMw: 123.99
    segments:
      - { maxM3s: 73.5, mwPerM3s: 1.2162 }
      - { maxM3s: 15.75, mwPerM3s: 1.1335 }
      - { maxM3s: 15.75, mwPerM3s: 1.0627 }
    maxBypassM3s: 30
    bypassTo: lokaunet
    spillTo: lokaunet
  - id: lokaunet
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 40
    maxMm3: 1
    initialMm3: 0.5
    inflowM3s: 0.94
    minMw: 3.3
    maxMw: 9.31
    segments:
      - { maxM3s: 16.74, mwPerM3s: 0.4005 }
      - { maxM3s: 3.59, mwPerM3s: 0.3732 }
      - { maxM3s: 3.59, mwPerM3s: 0.3499 }
    maxBypassM3s: 5
    dischargeTo: nedre-leirfoss
    bypassTo: nedre-leirfoss
    spillTo: nedre-leirfoss
  - id: nedre-leirfoss
    area: hydro
    startMinutes: 5
    stopMinutes: 5
    startupCost: 50
    maxMm3: 1
    initialMm3: 0.5
    inflowM3s: 1.08
    minMw: 4.1
    maxMw: 11.71
    segments:
      - { maxM3s: 40.63, mwPerM3s: 0.2076 }
      - { maxM3s: 8.71, mwPerM3s: 0.1935 }
      - { maxM3s: 8.71, mwPerM3s: 0.1814 }
    maxBypassM3s: 100
cuts:
  - constant: 32948597
    waterValuePerMm3:
      sylsjoen: 56009
      nesjo: 48157
      vessingsjo: 44357
      inntak-tya: 35681
      sellisjoen: 33547
      gresslifoss: 19046
      nedre-nea: 17085
      sorungen: 32639
      slindvatn: 24127
      selbusjoen: 10304
      lokaunet: 4503
      nedre-leirfoss: 1499
  - constant: 32992904
    waterValuePerMm3:
      sylsjoen: 56009
      nesjo: 48157
      vessingsjo: 46382
      inntak-tya: 35681
      sellisjoen: 33547
      gresslifoss: 19046
      nedre-nea: 17085
      sorungen: 32639
      slindvatn: 24127
      selbusjoen: 10304
      lokaunet: 4503
      nedre-leirfoss: 1499
  - constant: 32951869
    waterValuePerMm3:
      sylsjoen: 56009
      nesjo: 48157
      vessingsjo: 44357
      inntak-tya: 35681
      sellisjoen: 33547
      gresslifoss: 19536
      nedre-nea: 18780
      sorungen: 32639
      slindvatn: 24127
      selbusjoen: 10304
      lokaunet: 4503
      nedre-leirfoss: 1499
  - constant: 32996176
    waterValuePerMm3:
      sylsjoen: 56009
      nesjo: 48157
      vessingsjo: 46382
      inntak-tya: 35681
      sellisjoen: 33547
      gresslifoss: 19536
      nedre-nea: 18780
      sorungen: 32639
      slindvatn: 24127
      selbusjoen: 10304
      lokaunet: 4503
      nedre-leirfoss: 1499
  - constant: 33184276
    waterValuePerMm3:
      sylsjoen: 56009
      nesjo: 48157
      vessingsjo: 49419
      inntak-tya: 35681
      sellisjoen: 33547
      gresslifoss: 20027
      nedre-nea: 20475
      sorungen: 32639
      slindvatn: 24127
      selbusjoen: 10819
      lokaunet: 4503
      nedre-leirfoss: 1499
