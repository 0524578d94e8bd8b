# The plant of the recordings. It has every key of the fleet file: add new ones here.
timezone: Europe/Berlin
currency: EUR
screws:
  tr30:
    kind: lead
    thread: trapezoidal
    diameter: 30 mm
    pitch: 6 mm
    starts: 1
    lead: 6 mm
    mean_diameter: 27 mm
    root_diameter: 23 mm
    engaged_height: 1.5 mm
    engaged_threads: 8
    friction: 0.15
    accuracy_grade: 7
    collar: { diameter: 40 mm, friction: 0.05 }
    nut:
      material: bronze
      hardness: 1.2 GPa
      wear_coefficient: 2.0e-7
      pv_limit: 5 MPa·m/s
      temperature_limit: 120 °C
      preload: 50 N
  acme: { designation: 1-5 ACME, nut_length: 1.5 in, nut: { material: acetal } }
  ball:
    kind: ball
    diameter: 32 mm
    lead: 10 mm
    root_diameter: 27 mm
    dynamic_load_rating: 40 kN
    rating_basis: revolutions
    static_load_rating: 90 kN
    preload: 1.5 kN
    efficiency: 0.9
    accuracy_grade: 5
  roller:
    kind: roller
    diameter: 39 mm
    lead: 5 mm
    dynamic_load_rating: 9000 lbf
    rating_basis: inches
    static_load_rating: 200 kN
defaults: { plant: north, lead_time: 30 d }
axes:
  - id: lift
    screw: tr30
    machine: hoist
    installed: 2025-11-20
    orientation: vertical
    brake: true
    unsupported_length: 900 mm
    end_fixity: fixed-simple
    backlash_limit: 0.15 mm
    initial_backlash: 0.04 mm
    lubrication_interval: 20 h
    measurement_interval: 400 h
    part_number: TR30-900
    cost: 180
  - { id: 'Säge 1,z=a', screw: acme, plant: south, nominal_load: 100 lbf, backlash_limit: 0.008 in }
  - id: mill-x
    screw: ball
    machine: mill
    prior_hours: 1200
    unsupported_length: 1.1 m
    backlash_limit: 0.05 mm
    preload_limit: 0.5
    load_factor: 1.2
    reliability: 0.95
    rated_thrust: 8 kN
    travel_from: position
    max_gap: 90 s
    part_number: BS-3210
    cost: 640
  - id: press
    screw: roller
    machine: press
    gear_ratio: 3
    gear_efficiency: 0.95
    no_load_torque: 0.2 Nm
    torque_constant: 1.1 Nm/A
    stale_after: 2 d
  - { id: feed, screw: ball }
  - { id: idle, screw: ball }
sources:
  plc:
    format: json
    topic: plant/{machine}/data
    time: stamp
    list: values
    where: { machine: mill }
    on_change: false
    axes:
      '{machine}-x':
        temperature_c: { from: temp, unit: °F, scale: 0.1, offset: 1, quality: q, good: fine }
