/* The receiving half: follows the sender's synchronisation, and unpacks and acknowledges. */
#include <string.h>

#include "fieldbus/flatstream_private.h"

static void report_loss(struct flatstream_receiver *receiver)
{
	receiver->losses++;
	if (receiver->settings.on_loss)
		receiver->settings.on_loss(receiver->settings.userdata);
}

static void forget_message(struct flatstream_receiver *receiver)
{
	receiver->message_size = 0;
	receiver->message_too_long = false;
}

void flatstream_receiver_close(struct flatstream_receiver *receiver)
{
	bool was_open = receiver->state == FLATSTREAM_RECEIVER_OPEN;

	receiver->state = FLATSTREAM_RECEIVER_CLOSED;
	receiver->nibble = 0;
	receiver->stuck_cycles = 0;
	receiver->segment_left = 0;
	forget_message(receiver);
	if (was_open)
		report_loss(receiver);
}

static void take_bytes(struct flatstream_receiver *receiver, const uint8_t *bytes, size_t size)
{
	const struct flatstream_receive_settings *settings = &receiver->settings;

	if (size == 0)
		return;
	if (settings->on_bytes)
		settings->on_bytes(settings->userdata, bytes, size);
	if (!settings->on_message)
		return;
	if (size > settings->buffer_size - receiver->message_size) {
		receiver->message_too_long = true;
		return;
	}
	memcpy(settings->buffer + receiver->message_size, bytes, size);
	receiver->message_size += size;
}

static void end_message(struct flatstream_receiver *receiver)
{
	const struct flatstream_receive_settings *settings = &receiver->settings;

	if (receiver->message_too_long)
		report_loss(receiver);
	else if (receiver->message_size > 0)
		settings->on_message(settings->userdata, settings->buffer, receiver->message_size);
	forget_message(receiver);
}

/* False if the sequence breaks the rules of the mode. */
static bool unpack(struct flatstream_receiver *receiver, const uint8_t *bytes)
{
	size_t mtu = receiver->settings.mtu;
	bool may_span = receiver->settings.mode & FLATSTREAM_LARGE_SEGMENTS;

	for (size_t at = 0; at < mtu;) {
		if (receiver->segment_left == 0) {
			receiver->control = bytes[at++];
			receiver->segment_left = receiver->control & CONTROL_LENGTH;
			if (!may_span && receiver->segment_left > mtu - at)
				return false;
		}

		size_t size = smaller_size(receiver->segment_left, mtu - at);

		take_bytes(receiver, bytes + at, size);
		at += size;
		receiver->segment_left -= size;
		if (receiver->segment_left > 0)
			break;
		if (receiver->control & CONTROL_MESSAGE_END)
			end_message(receiver);
		if (!(receiver->control & CONTROL_NEXT_FOLLOWS))
			break;
	}
	return true;
}

static bool has_timed_out(struct flatstream_receiver *receiver)
{
	if (++receiver->stuck_cycles < receiver->settings.timeout_cycles)
		return false;
	receiver->stuck_cycles = 0;
	return true;
}

static void receive(struct flatstream_receiver *receiver, unsigned int counter,
		    const uint8_t *bytes)
{
	unsigned int step = (counter - receiver->nibble) & NIBBLE_COUNTER;

	if (step == 0 || receiver->held) {
		receiver->stuck_cycles = 0;
	} else if (step > 1) {
		/* One was missed. Without an acknowledgement the sender goes back to it. */
		if (has_timed_out(receiver))
			flatstream_receiver_close(receiver);
	} else if (unpack(receiver, bytes)) {
		receiver->nibble = (uint8_t)(NIBBLE_SYNC | counter);
		receiver->stuck_cycles = 0;
	} else {
		flatstream_receiver_close(receiver);
	}
}

/*
 * A stream that is already open cannot be joined, since nothing shows where its control bytes are.
 * Our cleared bit makes its sender start over. But a sender that was left in the last step of
 * synchronisation waits for that bit: it is shown it for a while, to have it taken away again.
 */
static void wait_for_restart(struct flatstream_receiver *receiver)
{
	if (has_timed_out(receiver))
		receiver->nibble = receiver->nibble ? 0 : NIBBLE_SYNC | SYNC_COUNTER;
}

uint8_t flatstream_receiver_cycle(struct flatstream_receiver *receiver, uint8_t nibble,
				  const uint8_t *bytes)
{
	unsigned int counter = nibble & NIBBLE_COUNTER;

	if (!(nibble & NIBBLE_SYNC)) {
		flatstream_receiver_close(receiver);
		receiver->state = FLATSTREAM_RECEIVER_MIRRORING;
		receiver->nibble = (uint8_t)counter;
		return receiver->nibble;
	}

	if (receiver->state == FLATSTREAM_RECEIVER_MIRRORING) {
		if (receiver->nibble == SYNC_COUNTER) {
			receiver->state = FLATSTREAM_RECEIVER_OPEN;
			receiver->nibble |= NIBBLE_SYNC;
		} else {
			flatstream_receiver_close(receiver);
		}
	}

	if (receiver->state == FLATSTREAM_RECEIVER_OPEN)
		receive(receiver, counter, bytes);
	else
		wait_for_restart(receiver);
	return receiver->nibble;
}
