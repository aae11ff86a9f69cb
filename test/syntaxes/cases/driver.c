// SYNTAX TEST "source.c" "the injection into C"
   INIT_DEVICE_EXPORT(setup);
// ^^^^^^^^^^^^^^^^^^ keyword.other.export.rtthread
   MSH_CMD_EXPORT(dump, Show the "FIFO" (if it's open)); int next;
// ^^^^^^^^^^^^^^ keyword.other.export.rtthread
//                ^^^^ entity.name.function.rtthread
//                      ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ string.unquoted.description.rtthread
//                                                       ^^^^^^^^ - string.unquoted.description.rtthread
   FINSH_FUNCTION_EXPORT_ALIAS(cmd_dump, dump, Show it);
//                                       ^^^^ entity.name.function.rtthread
//                                             ^^^^^^^ string.unquoted.description.rtthread
   open(RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX, MY_RT_DEVICE_FLAG_X);
//      ^^^^^^^^^^^^^^^^^^^^ support.constant.flag.rtthread
//                             ^^^^^^^^^^^^^^^^^^^^^ support.constant.flag.rtthread
//                                                    ^^^^^^^^^^^^^^^^^^^ - support.constant.flag.rtthread
   RT_Device_Class_Char, RT_DEVICE_CTRL_SET_INT, -RT_EBUSY, RT_EVENT_FLAG_OR
// ^^^^^^^^^^^^^^^^^^^^ support.constant.class.rtthread
//                       ^^^^^^^^^^^^^^^^^^^^^^ support.constant.command.rtthread
//                                                ^^^^^^^^ support.constant.error.rtthread
//                                                          ^^^^ - support.constant.error.rtthread
   /* RT_DEVICE_FLAG_RDWR */ "INIT_APP_EXPORT"
//    ^^^^^^^^^^^^^^^^^^^ comment.block.c - support.constant.flag.rtthread
//                            ^^^^^^^^^^^^^^^ string.quoted.double.c - keyword.other.export.rtthread
