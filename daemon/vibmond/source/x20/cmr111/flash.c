/* The module's 512 KiB of user flash, through its Flatstream. */
#include <errno.h>
#include <string.h>

#include "base/clock.h"
#include "source/x20/cmr111/command.h"

#define SECTOR_SIZE 0x10000U
#define SECTORS 8U
#define FLASH_SIZE (SECTORS * SECTOR_SIZE)
#define ERASED 0xff

/* In one command: as hexadecimal digits it has to fit a reply. */
#define MAX_BYTES 512U

#define BUSY_LIMIT_S 3.0

/* The header */
#define CODE_AT 0
#define TAG_AT 1
#define STATUS_AT 2
#define ADDRESS_AT 4
#define SIZE_AT 8

#define STATUS_BUSY 0x8004

#define DIGITS "0123456789"
#define HEX_DIGITS "0123456789abcdefABCDEF"

enum flash_code {
	READ = 'r',
	WRITE = 'w',
	ERASE = 'e',
};

/* Within one page. */
struct operation {
	enum flash_code code;
	uint32_t address;
	uint32_t size;
	uint8_t *bytes;
};

struct message {
	uint8_t bytes[CMR111_FLASH_MESSAGE];
	size_t size;
};

static unsigned int shift_of(const struct cmr111 *device, size_t place, size_t size)
{
	bool is_big = device->settings->flash_byte_order == CMR111_BIG_ENDIAN;

	return 8 * (unsigned int)(is_big ? size - 1 - place : place);
}

static struct message compose(struct cmr111 *device, const struct operation *operation)
{
	struct message request = {
		.bytes = { [CODE_AT] = operation->code, [TAG_AT] = ++device->flash_tag },
		.size = CMR111_FLASH_HEADER,
	};

	for (size_t i = 0; i < 4; i++) {
		unsigned int shift = shift_of(device, i, 4);

		request.bytes[ADDRESS_AT + i] = (uint8_t)(operation->address >> shift);
		request.bytes[SIZE_AT + i] = (uint8_t)(operation->size >> shift);
	}
	if (operation->code == WRITE) {
		memcpy(request.bytes + CMR111_FLASH_HEADER, operation->bytes, operation->size);
		request.size += operation->size;
	}
	return request;
}

static bool try_to_send(struct cmr111 *device, const struct message *request)
{
	struct flatstream *stream = &device->cyclic.stream;

	x20_lock(device->module);
	bool is_sent = flatstream_can_send(stream) && flatstream_can_receive(stream) &&
		       flatstream_send(stream, request->bytes, request->size) == 0;

	device->cyclic.answer_size = 0;
	x20_unlock(device->module);
	return is_sent;
}

/* The answer to a request that was given up may still come. */
static bool take_answer(struct cmr111 *device, const struct message *request,
			struct message *answer)
{
	x20_lock(device->module);
	answer->size = device->cyclic.answer_size;
	memcpy(answer->bytes, device->cyclic.answer, sizeof(answer->bytes));
	x20_unlock(device->module);

	return answer->size >= CMR111_FLASH_HEADER &&
	       memcmp(answer->bytes, request->bytes, STATUS_AT) == 0 &&
	       memcmp(answer->bytes + ADDRESS_AT, request->bytes + ADDRESS_AT, 4) == 0;
}

static int exchange(const struct cmr111_call *call, const struct operation *operation,
		    struct message *answer)
{
	struct cmr111 *device = call->device;
	struct message request = compose(device, operation);
	int error = 0;

	while (error == 0 && !try_to_send(device, &request))
		error = cmr111_wait(call);
	while (error == 0 && !take_answer(device, &request, answer))
		error = cmr111_wait(call);
	if (error == 0)
		return 0;

	/* A request that was reported as failed must not go out later. */
	x20_lock(device->module);
	device->failure = cmr111_init_stream(device);
	x20_unlock(device->module);
	if (error == -ETIMEDOUT)
		cmr111_refuse(call, error, "the module's Flatstream gave no answer in time%s",
			      device->settings->link.host ? ": check byte_packing and byte_area"
							  : "");
	return error;
}

static int refuse_status(const struct cmr111_call *call, unsigned int status)
{
	static const char *const meanings[] = {
		[1] = "a general error", [2] = "a wrong address", [3] = "a wrong size",
		[4] = "that it is busy", [6] = "a time-out",
	};
	unsigned int index = status - 0x8000;

	/* Every failure has its highest bit set. */
	if ((status & 0x80ff) == 0x0080)
		return cmr111_refuse(call, -EPROTO,
				     "the module answers in the other byte order: change "
				     "flash_byte_order");
	return cmr111_refuse(call, status == STATUS_BUSY ? -EBUSY : -EIO,
			     "the flash reports %s (0x%04x)",
			     index < ARRAY_SIZE(meanings) && meanings[index] ? meanings[index]
									     : "an unknown error",
			     status);
}

static int perform(const struct cmr111_call *call, const struct operation *operation)
{
	int64_t limit_ns = monotonic_ns() + ns_from_s(BUSY_LIMIT_S);
	struct message answer = {};
	unsigned int status;

	do {
		int error = exchange(call, operation, &answer);

		if (error < 0)
			return error;
		status = (unsigned int)answer.bytes[STATUS_AT] << shift_of(call->device, 0, 2) |
			 (unsigned int)answer.bytes[STATUS_AT + 1] << shift_of(call->device, 1, 2);
	} while (status == STATUS_BUSY && monotonic_ns() < limit_ns);

	if (status != 0)
		return refuse_status(call, status);
	if (operation->code != READ)
		return 0;
	if (answer.size != CMR111_FLASH_HEADER + operation->size)
		return cmr111_refuse(call, -EPROTO, "the module sent %zu bytes instead of %u",
				     answer.size - CMR111_FLASH_HEADER, operation->size);
	memcpy(operation->bytes, answer.bytes + CMR111_FLASH_HEADER, operation->size);
	return 0;
}

static int transfer(const struct cmr111_call *call, enum flash_code code, uint32_t address,
		    uint8_t *bytes, uint32_t size)
{
	int error = 0;

	if (!call->device->has_flash)
		return cmr111_refuse(call, -EOPNOTSUPP,
				     "the module has function model 254, and only 0 has the flash");
	for (uint32_t done = 0; error == 0 && done < size;) {
		uint32_t room = CMR111_FLASH_PAGE - (address + done) % CMR111_FLASH_PAGE;
		uint32_t part = size - done < room ? size - done : room;

		error = perform(call,
				&(struct operation){ code, address + done, part, bytes + done });
		done += part;
	}
	return error;
}

/* Decimal, also with leading zeros, or hexadecimal after 0x. */
static bool parse_number(const char *text, uint32_t limit, uint32_t *ret)
{
	bool is_hex = strncasecmp(text, "0x", 2) == 0;
	const char *digits = is_hex ? text + 2 : text;
	unsigned long number = strtoul(digits, NULL, is_hex ? 16 : 10);

	*ret = (uint32_t)number;
	return *digits && !digits[strspn(digits, is_hex ? HEX_DIGITS : DIGITS)] && number <= limit;
}

static int parse_address(const struct cmr111_call *call, uint32_t size, uint32_t *ret)
{
	if (!parse_number(call->words[0], FLASH_SIZE - size, ret))
		return cmr111_refuse(call, -EINVAL,
				     "for this size the address is a number from 0 to 0x%x",
				     FLASH_SIZE - size);
	return 0;
}

static bool parse_bytes(const char *text, uint8_t bytes[MAX_BYTES], uint32_t *ret_size)
{
	size_t length = strlen(text);

	if (length == 0 || length % 2 != 0 || length / 2 > MAX_BYTES ||
	    strspn(text, HEX_DIGITS) != length)
		return false;
	for (size_t i = 0; i < length / 2; i++)
		bytes[i] =
			(uint8_t)strtoul((char[]){ text[2 * i], text[2 * i + 1], '\0' }, NULL, 16);
	*ret_size = (uint32_t)(length / 2);
	return true;
}

int cmr111_read_flash(const struct cmr111_call *call)
{
	uint8_t bytes[MAX_BYTES] = {};
	uint32_t address;
	uint32_t size;

	if (!parse_number(call->words[1], MAX_BYTES, &size) || size == 0)
		return cmr111_refuse(call, -EINVAL, "the size is a number from 1 to %u", MAX_BYTES);

	int error = parse_address(call, size, &address);

	if (error == 0)
		error = transfer(call, READ, address, bytes, size);
	for (uint32_t i = 0; error == 0 && i < size; i++)
		cmr111_say(call, "%02x", bytes[i]);
	return error;
}

/* Reads the flash, and fails at a byte that is neither as `wanted` nor, if that will do, erased. */
static int compare(const struct cmr111_call *call, uint32_t address, const uint8_t *wanted,
		   uint32_t size, bool may_be_erased)
{
	uint8_t found[MAX_BYTES] = {};
	int error = transfer(call, READ, address, found, size);

	for (uint32_t i = 0; error == 0 && i < size; i++) {
		if (found[i] == wanted[i] || (may_be_erased && found[i] == ERASED))
			continue;
		if (may_be_erased)
			return cmr111_refuse(call, -EEXIST,
					     "nothing was written, since 0x%x holds data: erase "
					     "sector %u first",
					     address + i, (address + i) / SECTOR_SIZE);
		return cmr111_refuse(call, -EIO, "afterwards 0x%x reads 0x%02x instead of 0x%02x",
				     address + i, found[i], wanted[i]);
	}
	return error;
}

int cmr111_write_flash(const struct cmr111_call *call)
{
	uint8_t bytes[MAX_BYTES];
	uint32_t address;
	uint32_t size;

	if (!parse_bytes(call->words[1], bytes, &size))
		return cmr111_refuse(call, -EINVAL,
				     "give 1 to %u bytes, each as two hexadecimal digits",
				     MAX_BYTES);

	int error = parse_address(call, size, &address);

	if (error == 0)
		error = compare(call, address, bytes, size, true);
	if (error == 0)
		error = transfer(call, WRITE, address, bytes, size);
	return error < 0 ? error : compare(call, address, bytes, size, false);
}

int cmr111_erase_flash(const struct cmr111_call *call)
{
	uint8_t page[CMR111_FLASH_PAGE];
	uint32_t sector;

	if (!parse_number(call->words[0], SECTORS - 1, &sector))
		return cmr111_refuse(call, -EINVAL, "the sector is a number from 0 to %u",
				     SECTORS - 1);

	/* In the wrong byte order a read fails by its size, where an erasure would hit sector 0. */
	uint32_t address = sector * SECTOR_SIZE;
	int error = transfer(call, READ, address, page, 1);

	if (error == 0)
		error = perform(call, &(struct operation){ ERASE, address });
	memset(page, ERASED, sizeof(page));
	return error < 0 ? error : compare(call, address, page, sizeof(page), false);
}
