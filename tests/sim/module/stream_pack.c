/* The messages that a module has to send, and how they are cut into segments and sequences. */
#include <string.h>
#include <sys/param.h>

#include "module/stream.h"

uint8_t *stream_queue(struct stream *stream, size_t size)
{
	struct stream_sender *sender = &stream->sender;
	struct message *message = calloc(1, sizeof(*message) + size);
	struct message **end = &sender->oldest;

	if (!message)
		abort();
	message->size = size;
	while (*end)
		end = &(*end)->next;
	*end = message;
	if (!sender->current)
		sender->current = message;
	sender->queued_bytes += size;
	return message->bytes;
}

size_t stream_queued_messages(const struct stream *stream)
{
	size_t count = 0;

	for (const struct message *each = stream->sender.oldest; each; each = each->next)
		count++;
	return count;
}

void stream_release_oldest(struct stream *stream)
{
	struct message *message = stream->sender.oldest;

	stream->sender.oldest = message->next;
	stream->sender.queued_bytes -= message->size;
	free(message);
}

void stream_drop_messages(struct stream *stream)
{
	if (!stream->sender.oldest)
		return;
	while (stream->sender.oldest)
		stream_release_oldest(stream);
	stream_synchronise(stream);
}

/* Writes a control byte that has `room` bytes after it in its sequence, if anything can follow. */
static bool begin_segment(struct stream *stream, uint8_t *control, size_t room)
{
	struct stream_sender *sender = &stream->sender;
	bool large = stream->mode & MODE_LARGE_SEGMENTS;
	size_t longest = large ? CONTROL_LENGTH : room;
	size_t left;

	if (longest == 0)
		return false;
	if (!sender->current && stream->refill)
		stream->refill(stream->userdata);
	if (!sender->current)
		return false;

	left = sender->current->size - sender->position;
	sender->segment_left = MIN(left, longest);
	*control = (uint8_t)sender->segment_left;
	if (sender->segment_left == left)
		*control |= CONTROL_MESSAGE_END;
	if ((stream->mode & MODE_MULTI_SEGMENT) && !(large && stream->quirks->next_position_clear))
		*control |= CONTROL_NEXT_FOLLOWS;
	return true;
}

/* Returns whether there was anything to send. Without, the sequence is the empty one, C0. */
bool stream_pack(struct stream *stream, struct sequence *sequence)
{
	struct stream_sender *sender = &stream->sender;
	size_t used = 0;

	*sequence = (struct sequence){};
	while (used < stream->input_mtu) {
		size_t count;

		if (sender->segment_left == 0) {
			if (!begin_segment(stream, &sequence->bytes[used],
					   stream->input_mtu - used - 1))
				break;
			used++;
		}
		count = MIN(sender->segment_left, stream->input_mtu - used);
		memcpy(sequence->bytes + used, sender->current->bytes + sender->position, count);
		used += count;
		sender->position += count;
		sender->segment_left -= count;

		if (sender->position == sender->current->size) {
			sequence->messages_ended++;
			sender->current = sender->current->next;
			sender->position = 0;
		}
		if (!(stream->mode & MODE_MULTI_SEGMENT))
			break;
	}
	return used > 0;
}
