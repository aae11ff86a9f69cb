/* The sizes are the largest chip's. Nothing is placed at the end of RAM, so an image runs on any
 * chip that it fits. */
MEMORY
{
    FLASH (rx) : ORIGIN = 0x08000000, LENGTH = 1024K
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 96K
}

ENTRY(Reset_Handler)

/* Kept even when unused, since the debugger and the TypeScript API call them. */
EXTERN(rt_device_find rt_device_init rt_device_open rt_device_close rt_device_read rt_device_write
       rt_device_control rt_device_set_rx_indicate rt_device_set_tx_complete rt_device_register
       rt_device_unregister rt_get_errno rt_set_errno rt_malloc rt_free rt_memory_info
       rt_thread_create rt_thread_init rt_thread_startup rt_thread_delete rt_thread_delay
       rt_sem_init rt_sem_take rt_sem_release)

SECTIONS
{
    .text :
    {
        KEEP(*(.isr_vector))
        /* The user's code stays even if unused, for breakpoints, coverage and the API. */
        KEEP(*.user.o(.text .text.* .rodata .rodata.*))
        *(.text .text.*)
        *(.rodata .rodata.*)

        /* The shell's commands. */
        . = ALIGN(4);
        __fsymtab_start = .;
        KEEP(*(FSymTab))
        __fsymtab_end = .;

        /* The INIT_*_EXPORT functions, by level. */
        __rt_init_start = .;
        KEEP(*(.rti_fn.1))
        __rt_init_board_end = .;
        KEEP(*(SORT(.rti_fn.*)))
        __rt_init_end = .;
    } > FLASH

    .ARM.exidx : { *(.ARM.exidx .ARM.exidx.*) } > FLASH

    /* For start-up and for handlers. It comes first, so that overflowing it faults. */
    .stack (NOLOAD) :
    {
        _sstack = .;
        . += 2K;
        _estack = .;
    } > RAM

    .data : ALIGN(4)
    {
        _sdata = .;
        KEEP(*.user.o(.data .data.*))
        *(.data .data.*)
        . = ALIGN(4);
        _edata = .;
    } > RAM AT > FLASH
    _sidata = LOADADDR(.data);

    .bss (NOLOAD) :
    {
        _sbss = .;
        KEEP(*.user.o(.bss .bss.*))
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        _ebss = .;
    } > RAM

    .noinit (NOLOAD) :
    {
        *(.noinit .noinit.*)
        _heap_start = .;
    } > RAM
}
