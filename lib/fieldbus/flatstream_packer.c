/* The queue holds each message behind its size, and sequences are cut from its front. */
#include <errno.h>
#include <string.h>

#include "fieldbus/flatstream_private.h"

int flatstream_packer_add(struct flatstream_packer *packer,
			  const struct flatstream_send_settings *settings, const uint8_t *message,
			  size_t size)
{
	size_t needed = FLATSTREAM_QUEUE_OVERHEAD + size;

	if (size == 0 || size > settings->queue_size || needed > settings->queue_size)
		return -EMSGSIZE;
	if (needed > settings->queue_size - packer->queued)
		return -ENOBUFS;

	uint8_t *end = settings->queue + packer->queued;

	memcpy(end, &size, FLATSTREAM_QUEUE_OVERHEAD);
	memcpy(end + FLATSTREAM_QUEUE_OVERHEAD, message, size);
	packer->queued += needed;
	return 0;
}

static size_t first_size(const uint8_t *queue)
{
	size_t size;

	memcpy(&size, queue, FLATSTREAM_QUEUE_OVERHEAD);
	return size;
}

static void drop_first(struct flatstream_packer *packer, uint8_t *queue)
{
	size_t taken = FLATSTREAM_QUEUE_OVERHEAD + first_size(queue);

	packer->queued -= taken;
	packer->packed = 0;
	memmove(queue, queue + taken, packer->queued);
}

static uint8_t control_byte(size_t length, size_t message_left, enum flatstream_mode mode)
{
	uint8_t control = (uint8_t)length;

	if (mode & FLATSTREAM_MULTI_SEGMENT)
		control |= CONTROL_NEXT_FOLLOWS;
	if (length == message_left)
		control |= CONTROL_MESSAGE_END;
	return control;
}

void flatstream_packer_fill(struct flatstream_packer *packer,
			    const struct flatstream_send_settings *settings,
			    struct flatstream_sequence *sequence)
{
	bool may_span = settings->mode & FLATSTREAM_LARGE_SEGMENTS;
	size_t mtu = settings->mtu;
	size_t at = 0;

	/* A zero where a control byte is due says that the rest of the sequence is unused. */
	*sequence = (struct flatstream_sequence){};
	while (at < mtu && packer->queued > 0) {
		const uint8_t *message = settings->queue + FLATSTREAM_QUEUE_OVERHEAD;
		size_t left = first_size(settings->queue) - packer->packed;

		if (packer->segment_left == 0) {
			size_t room = may_span ? FLATSTREAM_MAX_SEGMENT : mtu - at - 1;

			if (room == 0)
				break;
			packer->segment_left = smaller_size(left, room);
			sequence->bytes[at++] =
				control_byte(packer->segment_left, left, settings->mode);
		}

		size_t size = smaller_size(packer->segment_left, mtu - at);

		memcpy(sequence->bytes + at, message + packer->packed, size);
		at += size;
		packer->packed += size;
		packer->segment_left -= size;
		if (size == left) {
			drop_first(packer, settings->queue);
			sequence->message_ends++;
		}
		if (!(settings->mode & FLATSTREAM_MULTI_SEGMENT))
			break;
	}
}
