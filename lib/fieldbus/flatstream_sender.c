/* The sending half: leads synchronisation, and repeats what is not acknowledged. */
#include <string.h>

#include "fieldbus/flatstream_private.h"

/* What each step of synchronisation shows, until the receiver mirrors it. */
static const uint8_t sync_nibbles[] = {
	[FLATSTREAM_SENDER_RESETTING] = 0,
	[FLATSTREAM_SENDER_COUNTING] = SYNC_COUNTER,
	[FLATSTREAM_SENDER_OPENING] = NIBBLE_SYNC | SYNC_COUNTER,
};

/* `place` counts from the last acknowledged sequence. */
static struct flatstream_sequence *sequence_at(struct flatstream_sender *sender, unsigned int place)
{
	return &sender->window[(sender->acknowledged + place) & NIBBLE_COUNTER];
}

static unsigned int message_ends_up_to(struct flatstream_sender *sender, unsigned int last_place)
{
	unsigned int ends = 0;

	for (unsigned int place = 1; place <= last_place; place++)
		ends += sequence_at(sender, place)->message_ends;
	return ends;
}

void flatstream_sender_close(struct flatstream_sender *sender)
{
	sender->unconfirmed += message_ends_up_to(sender, sender->outstanding);
	sender->state = FLATSTREAM_SENDER_RESETTING;
	sender->outstanding = 0;
	sender->shown = 0;
	sender->idle_cycles = 0;
	sender->stuck_cycles = 0;
	sender->packer.packed = 0;
	sender->packer.segment_left = 0;
}

static void synchronise(struct flatstream_sender *sender, uint8_t nibble)
{
	if (nibble == sync_nibbles[sender->state]) {
		sender->state++;
		sender->acknowledged = SYNC_COUNTER;
		sender->stuck_cycles = 0;
	} else if (++sender->stuck_cycles >= sender->settings.timeout_cycles) {
		flatstream_sender_close(sender);
	}
}

/* An acknowledgement stands for all sequences up to its own, so some may be skipped. */
static void take_acknowledgement(struct flatstream_sender *sender, uint8_t nibble)
{
	unsigned int step = (nibble - sender->acknowledged) & NIBBLE_COUNTER;

	if (!(nibble & NIBBLE_SYNC) || step > sender->outstanding) {
		flatstream_sender_close(sender);
		return;
	}
	if (step > 0) {
		sender->confirmed += message_ends_up_to(sender, step);
		sender->acknowledged = nibble & NIBBLE_COUNTER;
		sender->outstanding -= step;
		sender->shown = sender->shown > step ? sender->shown - step : 0;
		sender->idle_cycles = 0;
		sender->stuck_cycles = 0;
	} else if (sender->outstanding > 0 &&
		   ++sender->stuck_cycles >= sender->settings.timeout_cycles) {
		flatstream_sender_close(sender);
	}
}

static void choose_sequence(struct flatstream_sender *sender)
{
	const struct flatstream_send_settings *settings = &sender->settings;

	if (sender->shown < sender->outstanding) {
		sender->shown++;
	} else if (sender->outstanding < settings->forward && sender->packer.queued > 0) {
		sender->shown = ++sender->outstanding;
		flatstream_packer_fill(&sender->packer, settings,
				       sequence_at(sender, sender->shown));
	} else if (sender->outstanding > 1 && ++sender->idle_cycles >= settings->repeat_cycles) {
		/* A single sequence needs no repeating: it is on the bus all along. */
		sender->shown = 1;
		sender->idle_cycles = 0;
		sender->repetitions++;
	}
}

uint8_t flatstream_sender_cycle(struct flatstream_sender *sender, uint8_t nibble, uint8_t *bytes)
{
	if (sender->state == FLATSTREAM_SENDER_OPEN)
		take_acknowledgement(sender, nibble);
	else
		synchronise(sender, nibble);

	/* The X20CM4810 takes a request that stays in the bytes for a new one. */
	memset(bytes, 0, sender->settings.mtu);
	if (sender->state != FLATSTREAM_SENDER_OPEN)
		return sync_nibbles[sender->state];

	choose_sequence(sender);
	if (sender->shown > 0)
		memcpy(bytes, sequence_at(sender, sender->shown)->bytes, sender->settings.mtu);
	return (uint8_t)(NIBBLE_SYNC | ((sender->acknowledged + sender->shown) & NIBBLE_COUNTER));
}
