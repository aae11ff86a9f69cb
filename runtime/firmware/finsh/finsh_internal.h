/* What the shell's files share. */
#ifndef FINSH_INTERNAL_H
#define FINSH_INTERNAL_H

#include <finsh.h>
#include "../kernel/internal.h"

#define FINSH_PROMPT "msh >"

/* The linker script puts these around the exported functions. */
extern const struct finsh_syscall __fsymtab_start[], __fsymtab_end[];

/* The name that is typed. */
const char *finsh_syscall_name(const struct finsh_syscall *call);
/* Whether no other entry has its name and comes before it in the search. */
rt_bool_t finsh_syscall_is_listed(const struct finsh_syscall *call);
/* Reads a whole word as a C integer: 12, -3, 0x1F, 0b101 or 'a'. */
rt_bool_t finsh_parse_number(const char *text, rt_base_t *value);

enum finsh_escape
{
    FINSH_ESCAPE_NONE,
    FINSH_ESCAPE_STARTED,
    FINSH_ESCAPE_SEQUENCE
};

struct finsh_editor
{
    char line[FINSH_CMD_SIZE + 1];
    rt_size_t cursor;
    rt_bool_t echo;
    char previous_key;
    enum finsh_escape escape;
    char escape_digit;

    char history[FINSH_HISTORY_LINES][FINSH_CMD_SIZE + 1]; /* the newest first */
    int history_count;
    int history_shown; /* 0 for none, 1 for the newest */
};

/* Clears the line and shows the prompt. */
void finsh_editor_begin(struct finsh_editor *editor);
/* Takes one typed byte, and tells whether it finished the line. */
rt_bool_t finsh_editor_feed(struct finsh_editor *editor, char key);

#endif
