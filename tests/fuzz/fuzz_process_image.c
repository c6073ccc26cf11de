/*
 * What a master sends on a process-image socket, to a link with one module that keeps asking for a
 * register. The first byte is the size of the pieces in which the rest arrives, less one.
 */
#include <sys/eventfd.h>
#include <sys/socket.h>

#include "base/clock.h"
#include "fuzz.h"
#include "source/x20/socket_link.h"

static const struct x20_transport *const transport = &x20_socket_transport;

/* The link runs without the daemon around it. */

int source_fail(struct source *source, int error, const char *format, ...)
{
	REQUIRE(!source && error < 0 && format);
	return error;
}

int source_stop_fd(struct source *source)
{
	REQUIRE(!source);
	return -1;
}

static void echo_inputs(void *userdata, const struct x20_cycle *cycle)
{
	(void)userdata;
	memcpy(cycle->outputs, cycle->inputs, 3);
}

static void start_module(struct x20_module *module)
{
	static const struct x20_registers inputs[] = { { 1, 1 }, { 2, 2, 2, .optional = true } };
	static const struct x20_registers outputs[] = { { 5, 1 }, { 6, 2, .optional = true } };
	static const struct x20_exchange exchange = {
		inputs, ARRAY_SIZE(inputs), outputs, ARRAY_SIZE(outputs), { { 1, 5 } },
		1,      echo_inputs,
	};

	x20_claim_slot(module, -1, X20CM4800X_CODE);
	if (module->slot < 0)
		return;
	x20_unlock(module);

	int result = x20_start(module, &exchange);

	x20_lock(module);
	REQUIRE(module->started == (result == 0));
}

/* The link answers with whole messages only. */
static void take_answers(int fd)
{
	static uint8_t answers[SEND_SIZE];
	ssize_t size = recv(fd, answers, sizeof(answers), MSG_DONTWAIT);
	ssize_t at = 0;

	while (at + HEADER_SIZE <= size)
		at += HEADER_SIZE + x20_get_16(answers + at + 2);
	REQUIRE(size < 0 || at == size);
}

static void converse(struct x20_module *module, int fd, struct fuzz_input *input)
{
	const struct master *master = module->link->connection;
	size_t piece_size = fuzz_number(input, 1) + 1;
	uint8_t piece[UINT8_MAX + 1];

	while (input->left > 0) {
		size_t size = piece_size < input->left ? piece_size : input->left;

		fuzz_take(input, piece, size);
		REQUIRE(send(fd, piece, size, 0) == (ssize_t)size);
		if (transport->step(module->link) < 0) {
			fuzz_require_line(module->link->failure.message, X20_MESSAGE_SIZE);
			REQUIRE(module->link->failure.message[0] != '\0');
			return;
		}
		take_answers(fd);
		if (master->greeted && module->slot < 0 && !module->failure.error)
			start_module(module);
		if (module->started && module->request.state == X20_IDLE)
			module->request = (struct x20_request){ X20_READ, X20_WAITING, 7 };
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(close_descriptor) int wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	struct master *master = calloc(1, sizeof(*master));
	struct x20_link link = {
		.transport = transport,
		.wake_fd = wake_fd,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.connection = master,
	};
	struct x20_module module = { .link = &link, .wake_fd = wake_fd, .slot = -1 };
	int ends[2];

	REQUIRE(master && wake_fd >= 0 && socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
	master->fd = ends[0];
	master->heard_ns = monotonic_ns();
	link.modules = &module;

	x20_lock(&module);
	converse(&module, ends[1], &(struct fuzz_input){ data, size });
	transport->disconnect(&link);
	x20_unlock(&module);
	close(ends[1]);
	return 0;
}
