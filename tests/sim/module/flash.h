/* The X20CMR111's user flash, and the commands that reach it through a Flatstream. */
#pragma once

#include "module/stream.h"

#define FLASH_SIZE 0x80000

struct flash {
	double fault; /* 0, or 1 for busy, or 2 for a time-out */
	double big_endian;
	uint8_t bytes[FLASH_SIZE];
};

void flash_initialise(struct flash *flash);

/* Queues the answer in the stream. */
void flash_obey(struct flash *flash, const uint8_t *request, size_t size, struct stream *stream);
