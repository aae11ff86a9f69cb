/* Exporting C functions to the shell. */
#ifndef FINSH_API_H
#define FINSH_API_H

#include <rtdef.h>

/* The linker gathers these into one table. */
struct finsh_syscall
{
    const char *name; /* starts with __cmd_ if the function takes (int argc, char **argv) */
    const char *desc;
    void (*func)(void);
};

#ifdef RT_USING_FINSH
#define FINSH_EXPORT(function, symbol, name, desc)                                                 \
    RT_USED RT_IN_ORDER static const struct finsh_syscall symbol SECTION("FSymTab") = {            \
        name, desc, (void (*)(void))(function)};
#else
/* The function counts as used, so that leaving the shell out causes no warning. */
#define FINSH_EXPORT(function, symbol, name, desc) _Static_assert(sizeof(&function), "");
#endif

/* A command: `name one two` calls function(3, {"name", "one", "two"}). */
#define MSH_CMD_EXPORT(function, ...)                                                              \
    FINSH_EXPORT(function, __fsym___cmd_##function, "__cmd_" #function, #__VA_ARGS__)
#define MSH_CMD_EXPORT_ALIAS(function, alias, ...)                                                 \
    FINSH_EXPORT(function, __fsym___cmd_##alias, "__cmd_" #alias, #__VA_ARGS__)

/* A function: `name(1, "two")` calls function(1, "two"). */
#define FINSH_FUNCTION_EXPORT(function, ...)                                                       \
    FINSH_EXPORT(function, __fsym_##function, #function, #__VA_ARGS__)
#define FINSH_FUNCTION_EXPORT_ALIAS(function, alias, ...)                                          \
    FINSH_EXPORT(function, __fsym_##alias, #alias, #__VA_ARGS__)

/* The shell has no variables. */
#define FINSH_VAR_EXPORT(variable, type, ...)

#endif
