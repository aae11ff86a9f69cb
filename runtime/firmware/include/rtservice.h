/* Lists whose nodes are members of the things listed. */
#ifndef RT_SERVICE_H
#define RT_SERVICE_H

#include <rtdef.h>

/* From a pointer to a member, the structure around it. */
#define rt_container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* clang-format off */
#define RT_LIST_OBJECT_INIT(list) { &(list), &(list) }
#define RT_SLIST_OBJECT_INIT(list) { RT_NULL }
/* clang-format on */

#define rt_list_entry(node, type, member) rt_container_of(node, type, member)
#define rt_list_first_entry(list, type, member) rt_list_entry((list)->next, type, member)

#define rt_list_for_each(node, list) for (node = (list)->next; node != (list); node = node->next)
#define rt_list_for_each_entry(item, list, member)                                                 \
    for (item = rt_list_first_entry(list, __typeof__(*item), member); &item->member != (list);     \
         item = rt_list_entry(item->member.next, __typeof__(*item), member))

/* The "safe" loops let their body remove the current node. */
#define rt_list_for_each_safe(node, following, list)                                               \
    for (node = (list)->next; following = node->next, node != (list); node = following)
#define rt_list_for_each_entry_safe(item, following, list, member)                                 \
    for (item = rt_list_first_entry(list, __typeof__(*item), member);                              \
         following = rt_list_entry(item->member.next, __typeof__(*item), member),                  \
        &item->member != (list);                                                                   \
         item = following)

void rt_list_init(rt_list_t *list);
void rt_list_insert_after(rt_list_t *place, rt_list_t *node);
void rt_list_insert_before(rt_list_t *place, rt_list_t *node);
/* Leaves the node as an empty list, so removing it twice does no harm. */
void rt_list_remove(rt_list_t *node);
int rt_list_isempty(const rt_list_t *list);
unsigned int rt_list_len(const rt_list_t *list);

#define rt_slist_entry(node, type, member) rt_container_of(node, type, member)
#define rt_slist_first_entry(list, type, member) rt_slist_entry((list)->next, type, member)
#define rt_slist_tail_entry(list, type, member) rt_slist_entry(rt_slist_tail(list), type, member)

#define rt_slist_for_each(node, list) for (node = (list)->next; node != RT_NULL; node = node->next)
#define rt_slist_for_each_entry(item, list, member)                                                \
    for (rt_slist_t *rt_node = (list)->next;                                                       \
         rt_node != RT_NULL && (item = rt_slist_entry(rt_node, __typeof__(*item), member), 1);     \
         rt_node = rt_node->next)

void rt_slist_init(rt_slist_t *list);
void rt_slist_append(rt_slist_t *list, rt_slist_t *node);
void rt_slist_insert(rt_slist_t *place, rt_slist_t *node);
rt_slist_t *rt_slist_remove(rt_slist_t *list, rt_slist_t *node);
rt_slist_t *rt_slist_first(rt_slist_t *list);
rt_slist_t *rt_slist_next(rt_slist_t *node);
rt_slist_t *rt_slist_tail(rt_slist_t *list);
int rt_slist_isempty(const rt_slist_t *list);
unsigned int rt_slist_len(const rt_slist_t *list);

#endif
