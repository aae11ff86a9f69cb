/* Editing the shell's line: cursor keys, history and completion, for a VT100 terminal. */
#include "finsh_internal.h"

#define KEY_CONTROL(letter) ((letter) - 'A' + 1)
#define KEY_ESCAPE 0x1b
#define KEY_RUBOUT 0x7f
#define ERASE_TO_END "\033[K"

/* The later bytes of a UTF-8 character. */
static rt_bool_t is_continuation(char byte)
{
    return (byte & 0xc0) == 0x80;
}

static rt_size_t left_of_cursor(struct finsh_editor *editor)
{
    rt_size_t place = editor->cursor;

    while (place > 0 && is_continuation(editor->line[--place]))
    {
    }
    return place;
}

static rt_size_t right_of_cursor(struct finsh_editor *editor)
{
    rt_size_t place = editor->cursor;

    while (editor->line[place] != '\0' && is_continuation(editor->line[++place]))
    {
    }
    return place;
}

/* The cursor is placed by printing up to it again, which is right for characters of any width. */
static void redraw(struct finsh_editor *editor)
{
    if (!editor->echo)
    {
        return;
    }
    rt_kprintf("\r" FINSH_PROMPT "%s" ERASE_TO_END, editor->line);
    if (editor->line[editor->cursor] != '\0')
    {
        rt_kprintf("\r" FINSH_PROMPT "%.*s", editor->cursor, editor->line);
    }
}

static void move_cursor(struct finsh_editor *editor, rt_size_t place)
{
    editor->cursor = place;
    redraw(editor);
}

static void insert(struct finsh_editor *editor, char byte)
{
    char *place = &editor->line[editor->cursor];

    if (rt_strlen(editor->line) == FINSH_CMD_SIZE)
    {
        return;
    }
    rt_memmove(place + 1, place, rt_strlen(place) + 1);
    *place = byte;
    editor->cursor++;
    if (place[1] != '\0')
    {
        redraw(editor);
    }
    else if (editor->echo)
    {
        rt_kprintf("%c", byte);
    }
}

static void erase(struct finsh_editor *editor, rt_size_t start, rt_size_t end)
{
    rt_bool_t is_last_byte = end == start + 1 && end == editor->cursor && editor->line[end] == '\0';

    if (start == end)
    {
        return;
    }
    rt_memmove(&editor->line[start], &editor->line[end], rt_strlen(&editor->line[end]) + 1);
    editor->cursor = start;
    if (is_last_byte && editor->echo)
    {
        rt_kprintf("\b \b");
    }
    else
    {
        redraw(editor);
    }
}

static void remember_line(struct finsh_editor *editor)
{
    if (editor->line[0] == '\0' || rt_strcmp(editor->line, editor->history[0]) == 0)
    {
        return;
    }
    rt_memmove(editor->history + 1, editor->history,
               sizeof(editor->history) - sizeof(editor->history[0]));
    rt_strcpy(editor->history[0], editor->line);
    editor->history_count = MIN(editor->history_count + 1, FINSH_HISTORY_LINES);
}

static void recall_line(struct finsh_editor *editor, int age)
{
    if (age >= 0 && age <= editor->history_count)
    {
        editor->history_shown = age;
        rt_strcpy(editor->line, age > 0 ? editor->history[age - 1] : "");
        move_cursor(editor, rt_strlen(editor->line));
    }
}

static rt_bool_t completes(struct finsh_editor *editor, const struct finsh_syscall *call)
{
    return rt_strncmp(finsh_syscall_name(call), editor->line, editor->cursor) == 0 &&
           finsh_syscall_is_listed(call);
}

/* Types as much as all the commands that fit have in common, and lists them if there are several.
 */
static void complete(struct finsh_editor *editor)
{
    const struct finsh_syscall *call;
    const char *first = RT_NULL;
    rt_size_t common = 0;
    int count = 0;

    for (call = __fsymtab_start; call < __fsymtab_end; call++)
    {
        if (!completes(editor, call))
        {
            continue;
        }
        if (count++ == 0)
        {
            first = finsh_syscall_name(call);
            common = MIN(rt_strlen(first), FINSH_CMD_SIZE);
        }
        while (rt_strncmp(first, finsh_syscall_name(call), common) != 0)
        {
            common--;
        }
    }
    if (count > 1)
    {
        rt_kprintf("\n");
        for (call = __fsymtab_start; call < __fsymtab_end; call++)
        {
            rt_kprintf(completes(editor, call) ? "%s\n" : "", finsh_syscall_name(call));
        }
        rt_kprintf(FINSH_PROMPT "%s", editor->line);
    }
    for (rt_size_t index = editor->cursor; index < common; index++)
    {
        insert(editor, first[index]);
    }
}

/* Special keys arrive as ESC [ and a letter, or as ESC [ digit ~. */
static void handle_escape(struct finsh_editor *editor, char key)
{
    if (editor->escape == FINSH_ESCAPE_STARTED)
    {
        editor->escape = key == '[' || key == 'O' ? FINSH_ESCAPE_SEQUENCE : FINSH_ESCAPE_NONE;
        editor->escape_digit = '\0';
        return;
    }
    if ((key >= '0' && key <= '9') || key == ';')
    {
        /* A longer number belongs to a key that means nothing here. */
        editor->escape_digit = editor->escape_digit == '\0' ? key : '0';
        return;
    }

    editor->escape = FINSH_ESCAPE_NONE;
    switch (key == '~' ? editor->escape_digit : key)
    {
    case 'A':
        recall_line(editor, editor->history_shown + 1);
        break;
    case 'B':
        recall_line(editor, editor->history_shown - 1);
        break;
    case 'C':
        move_cursor(editor, right_of_cursor(editor));
        break;
    case 'D':
        move_cursor(editor, left_of_cursor(editor));
        break;
    case 'H':
    case '1':
        move_cursor(editor, 0);
        break;
    case 'F':
    case '4':
        move_cursor(editor, rt_strlen(editor->line));
        break;
    case '3':
        erase(editor, editor->cursor, right_of_cursor(editor));
        break;
    }
}

static void handle_key(struct finsh_editor *editor, char key)
{
    switch (key)
    {
    case KEY_ESCAPE:
        editor->escape = FINSH_ESCAPE_STARTED;
        break;
    case '\t':
        complete(editor);
        break;
    case '\b':
    case KEY_RUBOUT:
        erase(editor, left_of_cursor(editor), editor->cursor);
        break;
    case KEY_CONTROL('U'):
        erase(editor, 0, editor->cursor);
        break;
    case KEY_CONTROL('C'):
        rt_kprintf("^C\n");
        finsh_editor_begin(editor);
        break;
    default:
        if ((rt_uint8_t)key >= ' ')
        {
            insert(editor, key);
        }
    }
}

void finsh_editor_begin(struct finsh_editor *editor)
{
    editor->line[0] = '\0';
    editor->cursor = 0;
    editor->history_shown = 0;
    editor->escape = FINSH_ESCAPE_NONE;
    rt_kprintf(FINSH_PROMPT);
}

rt_bool_t finsh_editor_feed(struct finsh_editor *editor, char key)
{
    rt_bool_t after_return = editor->previous_key == '\r';

    editor->previous_key = key;
    if (key == '\r' || (key == '\n' && !after_return))
    {
        rt_kprintf(editor->echo ? "\n" : "");
        remember_line(editor);
        return RT_TRUE;
    }
    if (editor->escape != FINSH_ESCAPE_NONE)
    {
        handle_escape(editor, key);
    }
    else
    {
        handle_key(editor, key);
    }
    return RT_FALSE;
}
