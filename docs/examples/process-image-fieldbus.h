/* What process-image-adapter.c needs from your POWERLINK stack or PLC runtime. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define FIELDBUS_MAX_MODULES 253
#define FIELDBUS_MAX_REGISTERS 4096
#define FIELDBUS_MAX_IMAGE 4096
#define FIELDBUS_PENDING (-1)

/* The fields of GREETING in docs/process-image.md. */
struct fieldbus_layout {
	uint32_t cycle_us;
	uint16_t input_size, output_size, module_count, register_count;
	struct fieldbus_module {
		uint16_t slot, code, model, input_offset, input_size, output_offset, output_size;
	} modules[FIELDBUS_MAX_MODULES];
	struct fieldbus_register {
		uint16_t slot, number;
		uint8_t is_output, size;
		uint16_t offset;
	} registers[FIELDBUS_MAX_REGISTERS];
};

/* Starts the bus. `arguments` are those after the socket's path. False after printing why not. */
bool fieldbus_open(char **arguments, struct fieldbus_layout *layout);

/* Hands the outputs over, waits for the next cycle, and returns that cycle's number. */
uint64_t fieldbus_exchange(const uint8_t *outputs, uint8_t *module_states, uint8_t *inputs);

/* Must not wait. It is called in every cycle until it gives a status of RESULT, within 2 s. */
int fieldbus_access(bool write, uint16_t slot, uint16_t number, uint32_t *value);
