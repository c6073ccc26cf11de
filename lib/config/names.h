/* Arrays of structs whose first member is their name. */
#pragma once

#include "config/config.h"

struct names {
	const char *kind; /* such as "channel" */
	const void *items;
	size_t count;
	size_t item_size;
};

#define NAMES(kind, items, count) ((struct names){ (kind), (items), (count), sizeof(*(items)) })

/* The first of that name, or NULL. */
const void *names_find(struct names names, const char *name);

/* The item that a member names. NULL if the member is NULL, or after an error. */
const void *names_link(struct names names, const char *const *member, struct config_report *report);

/* The same for one name in the list that `member` points to. */
const void *names_link_item(struct names names, const char *name, const void *member,
			    struct config_report *report);

void names_check_unique(struct names names, struct config_report *report);

/* Comparing with up to 1024 names is only worth its time for the errors that someone will read. */
bool names_are_worth_suggesting(const struct config_report *report);
