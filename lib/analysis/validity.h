/* What the pipeline can work with. The configuration has its own, more helpful, checks. */
#pragma once

#include "analysis/channel.h"

/* Over a century. Sample counts and nanoseconds up to it fit 64 bits at every rate. */
#define MAX_SIGNAL_TIME_S 4e9

bool settings_are_valid(const struct channel_settings *settings);
bool input_is_valid(const struct channel_input *input);
