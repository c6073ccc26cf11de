/* Joins a receiver and a sender into one station. */
#include <errno.h>

#include "fieldbus/flatstream_private.h"

static bool is_direction_valid(size_t mtu, enum flatstream_mode mode, unsigned int timeout_cycles)
{
	return mtu >= 2 && mtu <= FLATSTREAM_MAX_MTU &&
	       (unsigned int)mode <= FLATSTREAM_MULTI_AND_LARGE && timeout_cycles > 0;
}

static bool can_receive_with(const struct flatstream_receive_settings *settings)
{
	return is_direction_valid(settings->mtu, settings->mode, settings->timeout_cycles) &&
	       (!settings->on_message || settings->buffer);
}

static bool can_send_with(const struct flatstream_send_settings *settings)
{
	return is_direction_valid(settings->mtu, settings->mode, settings->timeout_cycles) &&
	       settings->forward >= 1 && settings->forward <= FLATSTREAM_MAX_FORWARD &&
	       settings->repeat_cycles > 0 && (settings->queue || settings->queue_size == 0);
}

int flatstream_init(struct flatstream *stream, const struct flatstream_receive_settings *receive,
		    const struct flatstream_send_settings *send)
{
	*stream = (struct flatstream){};
	if (receive && receive->mtu > 0) {
		if (!can_receive_with(receive))
			return -EINVAL;
		stream->receiver.settings = *receive;
	}
	if (send && send->mtu > 0) {
		if (!can_send_with(send))
			return -EINVAL;
		stream->sender.settings = *send;
	}
	return 0;
}

uint8_t flatstream_cycle(struct flatstream *stream, uint8_t sequence, const uint8_t *rx_bytes,
			 uint8_t *tx_bytes)
{
	uint8_t high = 0;
	uint8_t low = 0;

	if (stream->receiver.settings.mtu > 0)
		high = flatstream_receiver_cycle(&stream->receiver, sequence & 0x0f, rx_bytes);
	if (stream->sender.settings.mtu > 0)
		low = flatstream_sender_cycle(&stream->sender, sequence >> 4, tx_bytes);
	return (uint8_t)(high << 4 | low);
}

int flatstream_send(struct flatstream *stream, const uint8_t *message, size_t size)
{
	struct flatstream_sender *sender = &stream->sender;

	if (sender->settings.mtu == 0)
		return -ENOTCONN;
	return flatstream_packer_add(&sender->packer, &sender->settings, message, size);
}

void flatstream_hold(struct flatstream *stream, bool held)
{
	stream->receiver.held = held;
}

void flatstream_resynchronise(struct flatstream *stream)
{
	flatstream_receiver_close(&stream->receiver);
	flatstream_sender_close(&stream->sender);
}

bool flatstream_can_receive(const struct flatstream *stream)
{
	return stream->receiver.state == FLATSTREAM_RECEIVER_OPEN;
}

bool flatstream_can_send(const struct flatstream *stream)
{
	return stream->sender.state == FLATSTREAM_SENDER_OPEN;
}

bool flatstream_is_sending(const struct flatstream *stream)
{
	return stream->sender.packer.queued > 0 || stream->sender.outstanding > 0;
}

double flatstream_payload_per_sequence(size_t mtu, enum flatstream_mode mode)
{
	const size_t with_control = FLATSTREAM_MAX_SEGMENT + 1;

	if (mode == FLATSTREAM_MULTI_AND_LARGE)
		return (double)mtu * FLATSTREAM_MAX_SEGMENT / (double)with_control;
	if (mode == FLATSTREAM_LARGE_SEGMENTS) {
		size_t sequences = (with_control + mtu - 1) / mtu;

		return FLATSTREAM_MAX_SEGMENT / (double)sequences;
	}
	return (double)mtu - 1;
}
