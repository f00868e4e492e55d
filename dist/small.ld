/* The small build aborts on a panic, so it never reads the tables for unwinding. They are an eighth of the file. */
SECTIONS { /DISCARD/ : { *(.eh_frame) *(.gcc_except_table*) } } INSERT AFTER .text;
