/* The connection to a bus controller, and its watchdog. Each request unlocks the link meanwhile. */
#pragma once

#include <modbus.h>

#include "modbus_image.h"

struct controller {
	modbus_t *modbus;
	int64_t next_check_ns;
	struct x20_offsets offsets[X20_MAX_SLOT + 1];
};

/* One request, which writes, reads or does both. */
struct transfer {
	int write_address;
	int write_count;
	const uint16_t *written;
	int read_address;
	int read_count;
	uint16_t *read;
	bool reads_inputs;
};

int x20_modbus_connect(struct x20_link *link);
void x20_modbus_disconnect(struct x20_link *link);

/* 0, or libmodbus's errno: a cause that the caller judges. */
int x20_modbus_transfer(struct x20_link *link, struct transfer t);
bool x20_modbus_is_exception(int cause);
int x20_modbus_fail(struct x20_link *link, int cause, int address);

/* When one of these fails, so has the link. */
int x20_modbus_read(struct x20_link *link, int address, int count, uint16_t *words, bool inputs);
int x20_modbus_write(struct x20_link *link, int address, int count, const uint16_t *words);
int x20_modbus_check_watchdog(struct x20_link *link);
