/* The direction in which the module sends: synchronisation, Forward and repetition. */
#include <string.h>
#include <sys/param.h>

#include "module/stream.h"

/* The data sheets say only "5 at the earliest". */
#define REPEAT_AFTER_CYCLES 10

void stream_synchronise(struct stream *stream)
{
	struct stream_sender *sender = &stream->sender;

	*sender = (struct stream_sender){
		.phase = SYNC_ZERO,
		.oldest = sender->oldest,
		.current = sender->oldest,
		.queued_bytes = sender->queued_bytes,
	};
}

static struct sequence *sequence_at(struct stream_sender *sender, uint64_t number)
{
	return &sender->window[number & SEQUENCE_COUNTER];
}

static uint8_t shown_state(const struct stream_sender *sender)
{
	return (sender->shown & SEQUENCE_COUNTER) | (sender->phase >= SYNC_BIT ? SEQUENCE_SYNC : 0);
}

/* Each step waits until the controller mirrors the one before. */
static void step_synchronisation(struct stream *stream, uint8_t answer)
{
	struct stream_sender *sender = &stream->sender;

	if (answer == shown_state(sender)) {
		sender->phase++;
		sender->shown = sender->newest = sender->acknowledged = 1;
		sender->next = 2;
	} else if (sender->phase == SYNC_BIT && answer != 1) {
		stream_synchronise(stream);
	}
}

static void take_acknowledgement(struct stream *stream, uint8_t answer)
{
	struct stream_sender *sender = &stream->sender;
	uint64_t count = (answer - sender->acknowledged) & SEQUENCE_COUNTER;

	if (!(answer & SEQUENCE_SYNC) || count > sender->newest - sender->acknowledged) {
		stream_synchronise(stream);
		return;
	}
	for (; count > 0; count--) {
		const struct sequence *sequence = sequence_at(sender, ++sender->acknowledged);

		for (unsigned i = 0; i < sequence->messages_ended; i++)
			stream_release_oldest(stream);
		sender->stalled_cycles = 0;
	}
	sender->next = MAX(sender->next, sender->acknowledged + 1);
}

static bool add_sequence(struct stream *stream)
{
	struct stream_sender *sender = &stream->sender;
	uint64_t unacknowledged = sender->newest - sender->acknowledged;
	bool standby = stream->quirks->standby_always || (sender->standby_due && !unacknowledged);
	bool has_data;

	if (unacknowledged >= stream->forward)
		return false;
	has_data = stream_pack(stream, sequence_at(sender, sender->newest + 1));
	if (!has_data && !standby)
		return false;
	sender->standby_due = has_data;
	sender->newest++;
	return true;
}

static void transmit(struct stream *stream, uint8_t *rx, uint32_t cycle_us)
{
	struct stream_sender *sender = &stream->sender;

	sender->waited_us = MIN(sender->waited_us + cycle_us, UINT16_MAX);
	if (sender->waited_us < stream->delay_us)
		return;

	if (sender->next <= sender->newest || add_sequence(stream)) {
		sender->shown = sender->next++;
		memcpy(rx, sequence_at(sender, sender->shown)->bytes, stream->rx_bytes);
		sender->waited_us = 0;
		sender->stalled_cycles = 0;
	} else if (++sender->stalled_cycles >= REPEAT_AFTER_CYCLES) {
		sender->next = sender->acknowledged + 1;
		sender->stalled_cycles = 0;
	}
}

uint8_t stream_send(struct stream *stream, uint8_t *rx, uint8_t answer, uint32_t cycle_us)
{
	struct stream_sender *sender = &stream->sender;

	if (stream->input_mtu == 0)
		return 0;
	/* After stream_synchronise() from outside, the bus has to show the first step too. */
	if (!sender->announced) {
		sender->announced = true;
		return shown_state(sender);
	}

	if (stream_is_open(stream))
		take_acknowledgement(stream, answer);
	else
		step_synchronisation(stream, answer);
	if (stream_is_open(stream))
		transmit(stream, rx, cycle_us);
	return shown_state(sender);
}
