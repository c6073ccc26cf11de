#include "state/records.h"

#include <errno.h>
#include <search.h>

#define RECORD_HEAD_SIZE 8

struct record {
	uint16_t kind;
	uint16_t key_size;
	uint32_t value_size;
	const uint8_t *key;
	const uint8_t *value;
	uint8_t storage[]; /* of both, once the record is in the tree */
};

static int compare(const void *left, const void *right)
{
	const struct record *a = left;
	const struct record *b = right;

	if (a->kind != b->kind)
		return a->kind - b->kind;

	int order = memcmp(a->key, b->key, a->key_size < b->key_size ? a->key_size : b->key_size);

	return order != 0 ? order : a->key_size - b->key_size;
}

static size_t encoded_size(const struct record *record)
{
	return RECORD_HEAD_SIZE + (size_t)record->key_size + record->value_size;
}

static struct record *copy_record(const struct record *record)
{
	struct record *copy = malloc(sizeof(*copy) + record->key_size + record->value_size);

	if (!copy)
		return NULL;
	*copy = *record;
	copy->key = memcpy(copy->storage, record->key, record->key_size);
	copy->value = memcpy(copy->storage + record->key_size, record->value, record->value_size);
	return copy;
}

static int insert(struct records *records, const struct record *record)
{
	struct record *copy = copy_record(record);
	struct record **place = copy ? tsearch(copy, &records->tree, compare) : NULL;

	if (!place) {
		free(copy);
		return -ENOMEM;
	}
	if (*place != copy) {
		records->encoded_size -= encoded_size(*place);
		free(*place);
		*place = copy;
	}
	records->encoded_size += encoded_size(copy);
	return 0;
}

void records_clear(struct records *records)
{
	tdestroy(records->tree, free);
	*records = (struct records){};
}

struct reader records_get(const struct records *records, enum record_kind kind,
			  const struct writer *key)
{
	struct record wanted = { .kind = kind, .key = key->bytes, .key_size = (uint16_t)key->size };
	struct record *const *found = tfind(&wanted, &records->tree, compare);

	if (!found)
		return (struct reader){ .overrun = true };
	return (struct reader){ .bytes = (*found)->value, .left = (*found)->value_size };
}

int records_put(struct records *records, enum record_kind kind, const struct writer *key,
		const struct writer *value)
{
	struct record record = {
		.kind = kind,
		.key_size = (uint16_t)key->size,
		.value_size = (uint32_t)value->size,
		.key = key->bytes,
		.value = value->bytes,
	};

	return insert(records, &record);
}

static void encode_node(const void *node, VISIT visit, void *writer)
{
	const struct record *record = *(const struct record *const *)node;

	/* These are the visits that come in sorted order. */
	if (visit != postorder && visit != leaf)
		return;
	put_integer(writer, record->kind, 2);
	put_integer(writer, record->key_size, 2);
	put_integer(writer, record->value_size, 4);
	put_bytes(writer, record->key, record->key_size);
	put_bytes(writer, record->value, record->value_size);
}

void records_encode(const struct records *records, struct writer *writer)
{
	twalk_r(records->tree, encode_node, writer);
}

int records_decode(struct records *records, const void *bytes, size_t size)
{
	struct reader reader = { .bytes = bytes, .left = size };
	int result = 0;

	while (result == 0 && reader.left > 0) {
		struct record record;

		record.kind = (uint16_t)take_integer(&reader, 2);
		record.key_size = (uint16_t)take_integer(&reader, 2);
		record.value_size = (uint32_t)take_integer(&reader, 4);
		record.key = take_bytes(&reader, record.key_size);
		record.value = take_bytes(&reader, record.value_size);
		result = reader.overrun ? -EBADMSG : insert(records, &record);
	}
	return result;
}
