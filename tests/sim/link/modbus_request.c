/* Turns one Modbus TCP request into its reply. */
#include "link/modbus_request.h"

#include <string.h>

#include "bytes.h"

#define MAX_READ_WORDS 125
#define EXCEPTION_BIT 0x80

enum function {
	READ_HOLDING = 3,
	READ_INPUT = 4,
	WRITE_ONE = 6,
	WRITE_MANY = 16,
	WRITE_AND_READ = 23,
};

/* The fields after the function code, in a request and in its reply. */
struct exchange {
	const uint8_t *request;
	size_t size;
	uint8_t *reply_end;
};

static unsigned word_at(const uint8_t *bytes)
{
	return (unsigned)get_big(bytes, 2);
}

static int read_words(struct controller *controller, struct exchange *exchange)
{
	unsigned address = word_at(exchange->request);
	unsigned count = word_at(exchange->request + 2);

	if (count < 1 || count > MAX_READ_WORDS)
		return ILLEGAL_VALUE;
	*exchange->reply_end++ = (uint8_t)(2 * count);
	for (unsigned i = 0; i < count; i++) {
		uint16_t word;
		int exception = controller_read(controller, address + i, &word);

		if (exception)
			return exception;
		exchange->reply_end = put_big(exchange->reply_end, 2, word);
	}
	return 0;
}

/* The fields are the address, the count of words, the count of bytes, and the words. */
static int write_words(struct controller *controller, const uint8_t *fields, size_t size)
{
	uint16_t words[MAX_FRAME_SIZE / 2];
	size_t count = size > 5 ? word_at(fields + 2) : 0;

	if (count == 0 || fields[4] != 2 * count || size != 5 + 2 * count)
		return ILLEGAL_VALUE;
	for (size_t i = 0; i < count; i++)
		words[i] = (uint16_t)word_at(fields + 5 + 2 * i);
	return controller_write(controller, word_at(fields), words, count);
}

static int perform(struct controller *controller, uint8_t function, struct exchange *exchange)
{
	const uint8_t *fields = exchange->request;
	int exception;

	switch (function) {
	case READ_HOLDING:
	case READ_INPUT:
		return exchange->size == 4 ? read_words(controller, exchange) : ILLEGAL_VALUE;
	case WRITE_ONE:
		if (exchange->size != 4)
			return ILLEGAL_VALUE;
		exchange->reply_end = mempcpy(exchange->reply_end, fields, 4);
		return controller_write(controller, word_at(fields),
					&(uint16_t){ word_at(fields + 2) }, 1);
	case WRITE_MANY:
		exchange->reply_end = mempcpy(exchange->reply_end, fields, 4);
		return write_words(controller, fields, exchange->size);
	case WRITE_AND_READ:
		if (exchange->size < 4)
			return ILLEGAL_VALUE;
		exception = write_words(controller, fields + 4, exchange->size - 4);
		return exception ? exception : read_words(controller, exchange);
	default:
		return ILLEGAL_FUNCTION;
	}
}

size_t modbus_answer(struct controller *controller, const uint8_t *frame, size_t frame_size,
		     uint8_t reply[MAX_FRAME_SIZE])
{
	struct exchange exchange = {
		.request = frame + HEADER_SIZE + 1,
		.size = frame_size - HEADER_SIZE - 1,
		.reply_end = mempcpy(reply, frame, HEADER_SIZE + 1),
	};
	int exception = perform(controller, frame[HEADER_SIZE], &exchange);
	size_t size = (size_t)(exchange.reply_end - reply);

	if (exception) {
		reply[HEADER_SIZE] |= EXCEPTION_BIT;
		reply[HEADER_SIZE + 1] = (uint8_t)exception;
		size = HEADER_SIZE + 2;
	}
	put_big(reply + LENGTH_OFFSET, 2, size - LENGTH_END);
	controller_feed_watchdog(controller);
	return size;
}

bool modbus_reads_inputs(const uint8_t *frame)
{
	uint8_t function = frame[HEADER_SIZE];

	return (function == READ_HOLDING || function == READ_INPUT || function == WRITE_AND_READ) &&
	       controller_is_input(word_at(frame + HEADER_SIZE + 1));
}
