/* Where a module's cyclic registers lie among a bus controller's Modbus words. */
#pragma once

#include "link_private.h"

#define X20_AREAS 2
/* Of one module in one area. They have to fit one request, or they would not be of one moment. */
#define X20_MAX_SPAN_WORDS 123
/* A module's places point into its words of each area in turn, each word low byte first. */
#define X20_AREA_BYTES ((size_t)2 * X20_MAX_SPAN_WORDS)

/* In bytes from the start of each image, or X20_NOWHERE. */
struct x20_offsets {
	uint16_t of[X20_AREAS][X20_DIRECTIONS];
};

/* `offsets` has an entry for every slot. */
MUST_CHECK int x20_map_words(struct x20_module *module, const struct x20_exchange *exchange,
			     const struct x20_offsets *offsets);
