/* The greeting on a process-image socket, as docs/process-image.md specifies it. */
#pragma once

#include "link_private.h"

#define X20_MAX_IMAGE_BYTES 4096
#define X20_MAX_PAYLOAD UINT16_MAX

struct x20_greeting {
	bool acknowledges;
	size_t image_sizes[X20_DIRECTIONS];
	size_t module_count;
	uint8_t state_index[X20_MAX_SLOT + 1]; /* by slot */
	size_t register_count;
	uint8_t registers[X20_MAX_PAYLOAD]; /* as they came */
};

/* Also fills the link's slots and cycle time. Every place in a greeting that passes is valid. */
MUST_CHECK int x20_parse_greeting(struct x20_link *link, const uint8_t *payload, size_t size,
				  struct x20_greeting *greeting);

MUST_CHECK int x20_map_registers(struct x20_module *module, const struct x20_exchange *exchange,
				 const struct x20_greeting *greeting);
