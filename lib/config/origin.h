/* Leads from the address of a struct's member back to the file's line and key. */
#pragma once

#include <libconfig.h>

#include "config/report.h"

/* Notes that `table` filled `object` from `group`. */
void origin_add(struct config_report *report, const void *object, size_t size,
		const struct setting *table, config_setting_t *group);

/* Call it after the last origin_add(), and before any function that takes a member. */
void origin_sort(struct config_report *report);

unsigned origin_line(const struct config_report *report, const void *member);

/* Whether its key is in the file, even with a value that was refused. */
bool origin_is_written(const struct config_report *report, const void *member);

/* A refused value gets no second error, and counts as not given. */
void origin_refuse(config_setting_t *node);
bool origin_is_refused(const config_setting_t *node);
