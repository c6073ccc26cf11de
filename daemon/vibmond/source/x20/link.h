/*
 * How a driver reaches its X20 module, over Modbus TCP or the process-image socket.
 *
 * Sources that name the same bus controller or socket share one link, which has a thread of its
 * own. That thread runs each module's on_cycle(). Everything else here is for the source's thread:
 *
 *   open():  x20_open(), x20_write_register()..., x20_start()
 *   read():  x20_wait(), then take what on_cycle() has gathered between x20_lock() and x20_unlock()
 *   close(): x20_close()
 *
 * A function that fails has called source_fail(), so the driver just returns the error. It is
 * -ECANCELED when the source is to stop. The link reconnects when the source is opened again.
 */
#pragma once

#include "../driver.h"

#define X20_MAX_SLOT 252
#define X20_MAX_MODULE_BYTES 1024 /* of one module's inputs, and of its outputs */
#define X20_MAX_STREAMS 4

#define X20CM4800X_CODE 0xf1c5
#define X20CM4810_CODE 0xc8f9
#define X20CM4810_COATED_CODE 0xe7f0
#define X20CMR111_CODE 0xf1ae

/* How a bus controller puts one-byte registers into Modbus words, and into which of its images. */
enum x20_packing {
	X20_HIGH_FIRST,
	X20_LOW_FIRST,
	X20_WORD_EACH
};
enum x20_area {
	X20_ANALOG,
	X20_DIGITAL
};

/* The first member of the settings of every source type whose name begins with "x20". */
struct x20_link_settings {
	const char *host;        /* either this, */
	const char *socket_path; /* or this */
	int port;
	int slot; /* -1: the only module of its kind */
	double poll_interval_s;
	int byte_packing; /* enum x20_packing */
	int byte_area;    /* enum x20_area */
};

extern const char *const x20_packing_words[];
extern const char *const x20_area_words[];

/* The rows for a driver's table of settings. */
#define X20_LINK_SETTINGS                                                                          \
	SETTING(STRING, "host", struct x20_link_settings, host),                                   \
		SETTING(PATH, "socket", struct x20_link_settings, socket_path),                    \
		SETTING(INT, "port", struct x20_link_settings, port, .fallback = 502, .min = 1,    \
			.max = 65535),                                                             \
		SETTING(INT, "slot", struct x20_link_settings, slot, .fallback = -1,               \
			.max = X20_MAX_SLOT),                                                      \
		SETTING(NUMBER, "poll_interval", struct x20_link_settings, poll_interval_s,        \
			.fallback = 0.001, .min = 0.0001, .max = 0.1, .unit = "s"),                \
		SETTING(WORD, "byte_packing", struct x20_link_settings, byte_packing,              \
			.words = x20_packing_words),                                               \
		SETTING(WORD, "byte_area", struct x20_link_settings, byte_area,                    \
			.words = x20_area_words)

/* For the source type's check(). False if it is not even clear which link is meant. */
bool x20_check_link(const struct source_config *source, const struct config *config,
		    struct config_report *report);

/* `count` cyclic registers of `size` bytes, numbered from `number` in steps of `step`. */
struct x20_registers {
	uint16_t number;
	uint8_t size;   /* 1, 2 or 4 */
	uint16_t count; /* 0: 1 */
	uint16_t step;  /* 0: 1 */
	bool optional;  /* a socket's image may lack them; they then read 0 */
};

struct x20_cycle {
	/* The registers in the order of their lists, low byte first, with nothing between them. */
	const uint8_t *inputs;
	uint8_t *outputs; /* zeros at first, and then as the last call left them */
	int64_t time_ns;  /* the bus's own time on a socket, else the monotonic clock */
	/* Sequences were acknowledged that the driver never saw: flatstream_resynchronise(). */
	bool sequences_lost;
};

struct x20_exchange {
	/*
	 * A socket's master says where each register lies. A bus controller does not, so list all
	 * of the function model's, in the order of its image, up to the last one that is needed.
	 */
	const struct x20_registers *inputs;
	size_t input_count;
	const struct x20_registers *outputs;
	size_t output_count;

	/*
	 * The sequence registers of the Flatstreams that a socket's master may acknowledge on our
	 * behalf, which keeps them at full speed. Never flatstream_hold() one of these.
	 */
	struct x20_stream {
		uint16_t input_sequence;
		uint16_t output_sequence;
	} streams[X20_MAX_STREAMS];
	size_t stream_count;

	/*
	 * Runs for each bus cycle or Modbus poll, in the link's thread and under its lock. It must
	 * be quick, and call no source_ or x20_ function.
	 */
	void (*on_cycle)(void *userdata, const struct x20_cycle *cycle);
	void *userdata;
};

struct x20_module;

/* Connects if need be, and finds the module. X20CM4810_CODE finds the coated one too. */
MUST_CHECK int x20_open(struct source *source, const struct x20_link_settings *settings,
			uint16_t hardware_code, struct x20_module **ret);
/* Includes x20_stop(). NULL is allowed. */
void x20_close(struct x20_module *module);

unsigned int x20_slot(const struct x20_module *module);
/* As the bus controller or master has set it up. We cannot change it. */
unsigned int x20_function_model(const struct x20_module *module);
/* The time from one on_cycle() to the next: exact on a socket, and the least over Modbus. */
double x20_cycle_s(const struct x20_module *module);

/*
 * Acyclic access, before or after x20_start(), but not under x20_lock(). Each waits for its answer
 * and tries again while the module is busy. A register of one or two bytes is in the value's low
 * bytes: cast it to its type. -ENOENT if the module has no such register.
 */
MUST_CHECK int x20_read_register(struct x20_module *module, uint16_t number, uint32_t *ret);
MUST_CHECK int x20_write_register(struct x20_module *module, uint16_t number, uint32_t value);

/* Starts the calls of on_cycle(). Neither `exchange` nor its lists are needed afterwards. */
MUST_CHECK int x20_start(struct x20_module *module, const struct x20_exchange *exchange);
/* Ends them, and sets the module's outputs to zero. It may be started again. */
void x20_stop(struct x20_module *module);

/*
 * Sleeps, and fails as soon as the link is lost, its watchdog has expired or the module has
 * stopped running. Over Modbus a quick restart of the module can pass unseen, so a driver also
 * has to notice that its configuration is gone.
 */
MUST_CHECK int x20_wait(struct x20_module *module, double seconds);

/* Keeps on_cycle() from running. It holds up every module on the link, so be brief. */
void x20_lock(struct x20_module *module);
void x20_unlock(struct x20_module *module);

static inline uint16_t x20_get_16(const uint8_t bytes[2])
{
	return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t x20_get_32(const uint8_t bytes[4])
{
	return x20_get_16(bytes) | (uint32_t)x20_get_16(bytes + 2) << 16;
}

static inline void x20_put_16(uint8_t bytes[2], uint16_t value)
{
	bytes[0] = (uint8_t)value;
	bytes[1] = (uint8_t)(value >> 8);
}

static inline void x20_put_32(uint8_t bytes[4], uint32_t value)
{
	x20_put_16(bytes, (uint16_t)value);
	x20_put_16(bytes + 2, (uint16_t)(value >> 16));
}
