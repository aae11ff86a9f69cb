name: uart4 echoes by interrupt
sources: [uart_driver.c]
steps:
  - expect: { port: uart4, text: uart4 echoes what you type }
  - device: { name: uart4, flags: [ACTIVATED], openFlags: [OPEN, INT_RX], refCount: 1 }
  - send: { port: uart4, text: ping }
  - expect: { port: uart4, text: ping, within: 10ms }
