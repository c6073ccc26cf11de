/* The sink that sums frames up into rows, and stores them. */
#pragma once

#include "sink.h"
#include "trends/store.h"

extern const struct sink_type trends_sink;

/* NULL if trends are switched off. */
struct store *trends_store(const struct sinks *sinks);
