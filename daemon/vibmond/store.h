/* The state, and the thread that writes it, so that nothing else waits for the disk. */
#pragma once

#include "state/state.h"
#include "warnings.h"

struct store;

/* Loads the state. A disk that cannot be used is a warning. */
MUST_CHECK int store_new(const char *folder, struct warnings *warnings, struct store **ret);

/* Waits for a save that is under way. */
void store_free(struct store *store);

struct state *store_state(struct store *store);

/* Asks for a save before the interval is over. Such saves come at least a second apart. */
void store_save_soon(struct store *store);

/* For what must outlast a kill in the next moment. Such saves come a tenth of a second apart. */
void store_save_urgently(struct store *store);

bool store_is_due(const struct store *store, double interval_s, int64_t now_ns);

/* Hands the state, as it is now, to the thread. */
void store_save(struct store *store);

/* Sets or clears the warning, by how the last save went. */
void store_report(struct store *store);
