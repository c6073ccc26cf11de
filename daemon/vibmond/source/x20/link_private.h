/* What a link, its modules and its transport share. Drivers use link.h alone. */
#pragma once

#include <limits.h>
#include <pthread.h>

#include "link.h"

#define X20_MESSAGE_SIZE 320
#define X20_NOWHERE UINT16_MAX

enum x20_direction {
	X20_IN,
	X20_OUT,
	X20_DIRECTIONS
};

struct x20_failure {
	int error; /* 0: none */
	char message[X20_MESSAGE_SIZE];
};

struct x20_slot {
	bool present;
	uint16_t hardware_code;
	uint16_t function_model;
};

/* What a source's thread has the link's thread do. */
struct x20_request {
	enum x20_request_kind {
		X20_SCAN, /* brings the link's slots up to date */
		X20_READ,
		X20_WRITE
	} kind;
	enum {
		X20_IDLE,
		X20_WAITING,
		X20_UNDER_WAY
	} state;
	uint16_t number;
	uint32_t value;
	int error; /* -ENODEV: no module, -ENOENT: no register, -EBUSY, or -EIO */
};

/* A module's cyclic bytes of one direction, and where each lies in its transport's image. */
struct x20_image {
	size_t size;
	uint8_t bytes[X20_MAX_MODULE_BYTES];
	uint16_t places[X20_MAX_MODULE_BYTES]; /* or X20_NOWHERE */
	struct x20_span {
		uint16_t address;
		uint16_t count;
	} spans[2]; /* Modbus: its words, by enum x20_area */
};

struct x20_module {
	struct x20_link *link;
	/* Only the link's thread takes modules off the list, so it may walk it across its I/O. */
	struct x20_module *next;
	struct source *source;
	int wake_fd;
	bool closed;
	struct x20_failure failure;

	int slot; /* -1 until it is found */
	struct x20_slot identity;
	enum x20_packing packing;
	enum x20_area byte_area;
	int64_t cycle_ns;

	struct x20_request request;

	bool started;
	unsigned int starts;
	void (*on_cycle)(void *userdata, const struct x20_cycle *cycle);
	void *userdata;
	struct x20_image images[X20_DIRECTIONS];
	bool outputs_unsent;
	int64_t next_poll_ns;
	uint16_t streams[X20_MAX_STREAMS][X20_DIRECTIONS]; /* the places of sequence registers */
	size_t stream_count;
};

/* Each function is called with the link locked. Those that do I/O unlock it meanwhile. */
struct x20_transport {
	/* In the link's thread. They report a failure with x20_link_fail(). */
	int (*connect)(struct x20_link *link);
	int (*step)(struct x20_link *link);
	void (*disconnect)(struct x20_link *link); /* also after connect() has failed */

	/* In the source's thread. It fills the places, or reports with x20_module_fail(). */
	int (*map)(struct x20_module *module, const struct x20_exchange *exchange);
};

extern const struct x20_transport x20_modbus_transport;
extern const struct x20_transport x20_socket_transport;

/* One connection. It never recovers: its sources fail, and open a new one. */
struct x20_link {
	struct x20_link *next;
	const struct x20_transport *transport;
	char address[PATH_MAX]; /* a host or a socket's path */
	int port;
	int wake_fd;
	unsigned int users; /* with `next` and `references`, under the lock of the list of links */
	unsigned int references;

	pthread_mutex_t lock;
	void *connection; /* the transport's */
	bool stopping;
	bool ended;
	struct x20_failure failure;
	int64_t cycle_ns; /* 0 if the transport polls */
	struct x20_slot slots[X20_MAX_SLOT + 1];
	struct x20_module *modules;
};

/* Joins the link that the settings name, or starts it. */
MUST_CHECK int x20_link_join(struct x20_module *module, const struct x20_link_settings *settings);
/* The link frees the module. */
void x20_link_leave(struct x20_module *module);

/* Both keep the first failure, and return `error`. The link must be locked. */
PRINTF_LIKE(3) int x20_link_fail(struct x20_link *link, int error, const char *format, ...);
PRINTF_LIKE(3) int x20_module_fail(struct x20_module *module, int error, const char *format, ...);
void x20_module_vanished(struct x20_module *module);

void x20_wake(int wake_fd);
/* Unlocks the link until it is woken, `fd` is readable (true) or the time is up. `fd` may be -1. */
bool x20_sleep(struct x20_link *link, int wake_fd, int fd, int64_t deadline_ns);
/* Waits a moment for a flag to take a value, also while the source is to stop. */
void x20_linger(struct x20_module *module, const bool *flag, bool value);

/* Sets the slot and identity, or reports with x20_module_fail(). `slot` may be -1. */
void x20_claim_slot(struct x20_module *module, int slot, uint16_t hardware_code);

void x20_finish_request(struct x20_module *module, int error, uint32_t value);

static inline bool x20_is_exchanging(const struct x20_module *module)
{
	return module->started && !module->failure.error;
}

/* Takes the module's inputs from a transport's image, and runs its on_cycle(). */
void x20_run_cycle(struct x20_module *module, const uint8_t *image, int64_t time_ns,
		   bool sequences_lost);
void x20_place_outputs(const struct x20_module *module, uint8_t *image);

static inline unsigned int x20_register_count(const struct x20_registers *registers)
{
	return registers->count ? registers->count : 1;
}
