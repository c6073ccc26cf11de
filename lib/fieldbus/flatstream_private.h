/* What the parts of the Flatstream protocol share. */
#pragma once

#include "fieldbus/flatstream.h"

/* A sequence byte: the station's sender has the low nibble, its receiver the high one. */
#define NIBBLE_COUNTER 0x07U
#define NIBBLE_SYNC 0x08U
/* Synchronisation counts from 0 to 1, so the first payload comes with 2. */
#define SYNC_COUNTER 1U

#define CONTROL_LENGTH 0x3fU
#define CONTROL_NEXT_FOLLOWS 0x40U /* the data sheets' nextCBPos */
#define CONTROL_MESSAGE_END 0x80U

static inline size_t smaller_size(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* Each takes the nibble of its counterpart and returns its own. */
uint8_t flatstream_receiver_cycle(struct flatstream_receiver *receiver, uint8_t nibble,
				  const uint8_t *bytes);
uint8_t flatstream_sender_cycle(struct flatstream_sender *sender, uint8_t nibble, uint8_t *bytes);

void flatstream_receiver_close(struct flatstream_receiver *receiver);
void flatstream_sender_close(struct flatstream_sender *sender);

int flatstream_packer_add(struct flatstream_packer *packer,
			  const struct flatstream_send_settings *settings, const uint8_t *message,
			  size_t size);
/* Makes the next sequence. Something has to be queued. */
void flatstream_packer_fill(struct flatstream_packer *packer,
			    const struct flatstream_send_settings *settings,
			    struct flatstream_sequence *sequence);
