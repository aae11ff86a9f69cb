parts:
  - { type: sd-card, name: high, bus: spi2, cs: PG14, capacity: high }
  - { type: sd-card, name: standard, bus: spi1, cs: PA4, capacity: standard, size: 2MB }
  - { type: w25q64, bus: spi2, cs: PG15 }
  - { type: 24c02, scl: PF6, sda: PF7 }
  - { type: 24c16, bus: i2c1 }
  - { type: 24c256, bus: i2c2, address: 0x51 }
