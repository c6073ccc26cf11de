#pragma once

#include "link/controller.h"

/* A frame begins with a transaction, a protocol, the length of the rest, and a unit. */
#define PROTOCOL_OFFSET 2
#define LENGTH_OFFSET 4
#define LENGTH_END 6
#define HEADER_SIZE 7
#define MAX_FRAME_SIZE 260

/* `frame` lies in a buffer of MAX_FRAME_SIZE or more. Returns the reply's size. */
size_t modbus_answer(struct controller *controller, const uint8_t *frame, size_t frame_size,
		     uint8_t reply[MAX_FRAME_SIZE]);
bool modbus_reads_inputs(const uint8_t *frame);
