#include "module/flash.h"

#include <string.h>
#include <sys/param.h>

#include "bytes.h"

#define FLASH_PAGE_SIZE 256
#define SECTOR_SIZE 0x10000
#define ERASED 0xFF

#define HEADER_SIZE 16
#define HEADER_STATUS 2
#define HEADER_ADDRESS 4
#define HEADER_DATA_SIZE 8

enum status {
	DONE = 0,
	INVALID = 0x8001,
	INVALID_ADDRESS = 0x8002,
	INVALID_SIZE = 0x8003,
	BUSY = 0x8004,
	TIMEOUT = 0x8006,
};

struct command {
	uint8_t code;
	size_t address, size;
};

void flash_initialise(struct flash *flash)
{
	memset(flash->bytes, ERASED, sizeof(flash->bytes));
}

static enum status judge(const struct flash *flash, struct command command, size_t request_size)
{
	if (flash->fault)
		return flash->fault == 1 ? BUSY : TIMEOUT;
	if (request_size < HEADER_SIZE || !command.code || !strchr("rwe", command.code))
		return INVALID;
	if (command.address >= FLASH_SIZE)
		return INVALID_ADDRESS;
	if (command.code == 'e')
		return DONE;
	if (command.size == 0 || command.address % FLASH_PAGE_SIZE + command.size > FLASH_PAGE_SIZE)
		return INVALID_SIZE;
	if (command.code == 'w' && request_size != HEADER_SIZE + command.size)
		return INVALID_SIZE;
	return DONE;
}

static void perform(struct flash *flash, struct command command, const uint8_t *data,
		    uint8_t *answer_data)
{
	if (command.code == 'r')
		memcpy(answer_data, flash->bytes + command.address, command.size);
	else if (command.code == 'e')
		memset(flash->bytes + command.address / SECTOR_SIZE * SECTOR_SIZE, ERASED,
		       SECTOR_SIZE);
	else
		for (size_t i = 0; i < command.size; i++)
			flash->bytes[command.address + i] &= data[i];
}

void flash_obey(struct flash *flash, const uint8_t *request, size_t size, struct stream *stream)
{
	uint64_t (*get)(const uint8_t *, size_t) = flash->big_endian ? get_big : get_little;
	uint8_t header[HEADER_SIZE] = {};

	memcpy(header, request, MIN(size, HEADER_SIZE));

	struct command command = { header[0], get(header + HEADER_ADDRESS, 4),
				   get(header + HEADER_DATA_SIZE, 4) };
	enum status status = judge(flash, command, size);
	bool has_data = status == DONE && command.code == 'r';
	uint8_t *answer = stream_queue(stream, HEADER_SIZE + (has_data ? command.size : 0));

	(flash->big_endian ? put_big : put_little)(header + HEADER_STATUS, 2, status);
	memcpy(answer, header, HEADER_SIZE);
	if (status == DONE)
		perform(flash, command, request + HEADER_SIZE, answer + HEADER_SIZE);
}
