/* The file of trends, with the thread that writes it. Any thread may call these. */
#pragma once

#include <vibmon.h>

#include "trends/tiers.h"

struct store;

struct store_settings {
	double max_size_mib;
	double save_interval_s;
};

/* Logs why it failed. A damaged file is set aside under another name. */
int store_open(const char *folder, const char *instance, const struct store_settings *settings,
	       struct store **ret);

/* Saves what is left. NULL is allowed. */
void store_close(struct store *store);

/* Never waits for the disk. The series' texts have to outlive the store. */
void store_add(struct store *store, const struct series *series, const struct trend_row *row);

/* -ENXIO: there is no such series, and the trend is empty. -EIO. */
int store_read(struct store *store, const struct trend_query *query, struct trend *ret);

struct store_status {
	uint64_t saved_rows;
	uint64_t lost_rows;
	char problem[VIBMON_TEXT_SIZE]; /* "" while saving works */
};

struct store_status store_status(struct store *store);
