#include "state/container.h"

#include <errno.h>
#include <zlib.h>

#include "state/bytes.h"

#define MAGIC "VIBSTATE"
#define MAGIC_SIZE 8
#define VERSION 1
#define HEAD_SIZE (MAGIC_SIZE + 4 + 8 + 4)
#define CHECKSUM_SIZE 4

/* Deflate cannot do better, so a larger claim is refused before memory is taken for it. */
#define BEST_COMPRESSION 1032

struct container {
	int64_t history;
	size_t content_size;
	struct reader packed;
};

int container_pack(int64_t history, const void *content, size_t content_size, void **ret_bytes,
		   size_t *ret_size)
{
	uLongf packed_size = compressBound(content_size);
	struct writer writer = { .room = HEAD_SIZE + packed_size + CHECKSUM_SIZE };

	if (writer.room > CONTAINER_MAX_BYTES)
		return -EFBIG;
	writer.bytes = malloc(writer.room);
	if (!writer.bytes)
		return -ENOMEM;

	put_bytes(&writer, MAGIC, MAGIC_SIZE);
	put_integer(&writer, VERSION, 4);
	put_time(&writer, history);
	put_integer(&writer, content_size, 4);
	if (compress2(writer.bytes + writer.size, &packed_size, content, content_size,
		      Z_BEST_SPEED) != Z_OK) {
		free(writer.bytes);
		return -ENOMEM;
	}
	writer.size += packed_size;
	put_integer(&writer, crc32_z(0, writer.bytes, writer.size), CHECKSUM_SIZE);

	*ret_bytes = writer.bytes;
	*ret_size = writer.size;
	return 0;
}

static bool is_whole(const uint8_t *bytes, size_t size)
{
	if (size < MAGIC_SIZE + CHECKSUM_SIZE || memcmp(bytes, MAGIC, MAGIC_SIZE) != 0)
		return false;

	struct reader end = { .bytes = bytes + size - CHECKSUM_SIZE, .left = CHECKSUM_SIZE };

	return take_integer(&end, CHECKSUM_SIZE) == crc32_z(0, bytes, size - CHECKSUM_SIZE);
}

static int parse(const uint8_t *bytes, size_t size, struct container *ret)
{
	if (!is_whole(bytes, size))
		return -EBADMSG;

	struct reader reader = { bytes + MAGIC_SIZE, size - MAGIC_SIZE - CHECKSUM_SIZE };
	uint64_t version = take_integer(&reader, 4);

	if (version > VERSION)
		return -EPROTONOSUPPORT;
	ret->history = take_time(&reader);
	ret->content_size = take_integer(&reader, 4);
	ret->packed = reader;
	if (version != VERSION || reader.overrun || ret->content_size > CONTAINER_MAX_BYTES ||
	    ret->content_size / BEST_COMPRESSION > reader.left)
		return -EBADMSG;
	return 0;
}

int container_check(const void *bytes, size_t size, int64_t *ret_history)
{
	struct container container;
	int result = parse(bytes, size, &container);

	if (result == 0)
		*ret_history = container.history;
	return result;
}

int container_unpack(const void *bytes, size_t size, int64_t *ret_history, void **ret_content,
		     size_t *ret_size)
{
	struct container container;
	int result = parse(bytes, size, &container);

	if (result < 0)
		return result;

	uLongf content_size = container.content_size;
	void *content = malloc(content_size + 1);

	if (!content)
		return -ENOMEM;
	result = uncompress(content, &content_size, container.packed.bytes, container.packed.left);
	if (result != Z_OK || content_size != container.content_size) {
		free(content);
		return result == Z_MEM_ERROR ? -ENOMEM : -EBADMSG;
	}
	*ret_history = container.history;
	*ret_content = content;
	*ret_size = content_size;
	return 0;
}
