name: disk0 stores blocks, and refuses those past its end
sources: [block_device.c]
steps:
  - expect: 'disk0 holds: this is block 0'
  - type: "disk_test 7\r"
  - expect: 'disk0 holds: this is block 7'
  - type: "disk_test 8\r"
  - expect: disk0 failed with error -10
  - device: { name: disk0, type: Block, refCount: 0 }
