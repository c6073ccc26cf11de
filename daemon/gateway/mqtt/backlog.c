#include "mqtt/backlog.h"

#include <string.h>

#include "log.h"

struct message *message_new(const char *topic, const char *payload, bool is_retained)
{
	size_t topic_size = strlen(topic) + 1;
	size_t payload_size = strlen(payload) + 1;
	size_t size = sizeof(struct message) + topic_size + payload_size;
	struct message *message = allocated(malloc(size));

	*message = (struct message){ .size = size, .is_retained = is_retained };
	memcpy(message->topic, topic, topic_size);
	message->payload = memcpy(message->topic + topic_size, payload, payload_size);
	return message;
}

void message_list_append(struct message_list *list, struct message *message)
{
	message->next = NULL;
	if (list->first)
		list->last->next = message;
	else
		list->first = message;
	list->last = message;
	list->count++;
}

struct message *message_list_take(struct message_list *list)
{
	struct message *message = list->first;

	if (message) {
		list->first = message->next;
		list->count--;
	}
	return message;
}

void message_list_clear(struct message_list *list)
{
	while (list->first)
		free(message_list_take(list));
}

static struct message *take_from(struct backlog *backlog, struct message_list *preferred,
				 struct message_list *other)
{
	struct message *message = message_list_take(preferred->first ? preferred : other);

	if (message)
		backlog->bytes -= message->size;
	return message;
}

void backlog_add(struct backlog *backlog, struct message *message, bool is_alarm)
{
	pthread_mutex_lock(&backlog->lock);
	backlog->bytes += message->size;
	message_list_append(is_alarm ? &backlog->alarms : &backlog->frames, message);
	for (; backlog->bytes > backlog->limit_bytes; backlog->dropped++)
		free(take_from(backlog, &backlog->frames, &backlog->alarms));
	pthread_mutex_unlock(&backlog->lock);
}

struct message *backlog_take(struct backlog *backlog)
{
	pthread_mutex_lock(&backlog->lock);
	struct message *message = take_from(backlog, &backlog->alarms, &backlog->frames);
	pthread_mutex_unlock(&backlog->lock);

	return message;
}

uint64_t backlog_dropped(struct backlog *backlog)
{
	pthread_mutex_lock(&backlog->lock);
	uint64_t dropped = backlog->dropped;
	pthread_mutex_unlock(&backlog->lock);

	return dropped;
}

void backlog_clear(struct backlog *backlog)
{
	message_list_clear(&backlog->alarms);
	message_list_clear(&backlog->frames);
	backlog->bytes = 0;
}
