#include <sched.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/random.h"
#include "channel/queue.h"
#include "unit/suite.h"

#define CAPACITY 4096
#define MESSAGES 100000

struct message {
	uint32_t number;
	uint32_t size;
	unsigned char filling[];
};

static bool push(struct queue *queue, uint32_t number, uint32_t size)
{
	struct message *message = queue_reserve(queue, size);

	if (!message)
		return false;
	*message = (struct message){ number, size };
	memset(message->filling, (unsigned char)number, size - sizeof(*message));
	queue_push(queue, size);
	return true;
}

static bool pop(struct queue *queue, uint32_t number)
{
	const struct message *message = queue_peek(queue);

	if (!message)
		return false;

	bool is_right = message->number == number;

	for (size_t i = 0; i < message->size - sizeof(*message); i++)
		is_right &= message->filling[i] == (unsigned char)number;
	if (!is_right)
		ck_abort_msg("message %u is damaged or out of order", number);
	queue_pop(queue, message->size);
	return true;
}

static uint32_t random_size(struct random *random)
{
	return (uint32_t)sizeof(struct message) + random_below(random, CAPACITY / 3);
}

START_TEST(a_full_queue_refuses_and_loses_nothing)
{
	struct queue queue;

	ck_assert_int_eq(queue_init(&queue, CAPACITY), 0);
	for (uint32_t i = 0; i < 4; i++)
		ck_assert(push(&queue, i, CAPACITY / 4));
	ck_assert(!push(&queue, 4, sizeof(struct message)));
	ck_assert_uint_eq(queue_used(&queue), CAPACITY);
	for (uint32_t i = 0; i < 4; i++)
		ck_assert(pop(&queue, i));
	ck_assert(!pop(&queue, 4));
	queue_release(&queue);
}

static void *produce(void *queue)
{
	struct random random = { 1 };

	for (uint32_t i = 0; i < MESSAGES; i++) {
		uint32_t size = random_size(&random);

		while (!push(queue, i, size))
			sched_yield();
	}
	return NULL;
}

START_TEST(messages_of_any_size_pass_between_threads_in_order)
{
	struct queue queue;
	pthread_t producer;

	ck_assert_int_eq(queue_init(&queue, 64 * (size_t)CAPACITY), 0);
	ck_assert_int_eq(pthread_create(&producer, NULL, produce, &queue), 0);
	for (uint32_t i = 0; i < MESSAGES; i++) {
		while (!pop(&queue, i))
			sched_yield();
	}
	pthread_join(producer, NULL);
	ck_assert_uint_eq(queue_used(&queue), 0);
	queue_release(&queue);
}

START_TEST(it_holds_what_was_pushed_and_not_popped_in_any_order_of_calls)
{
	struct random random = { 2 };
	struct queue queue;
	uint32_t pushed = 0;
	uint32_t popped = 0;

	ck_assert_int_eq(queue_init(&queue, CAPACITY), 0);
	while (popped < MESSAGES) {
		if (random_below(&random, 2))
			pushed += push(&queue, pushed, random_size(&random));
		else
			popped += pop(&queue, popped);
		if ((queue_peek(&queue) != NULL) != (pushed > popped))
			ck_abort_msg("%u pushed and %u popped", pushed, popped);
	}
	queue_release(&queue);
}

static bool is_resident(const struct queue *queue, size_t offset)
{
	unsigned char state;

	ck_assert_int_eq(mincore(queue->bytes + offset, (size_t)getpagesize(), &state), 0);
	return state & 1;
}

START_TEST(the_memory_of_a_backlog_is_given_back)
{
	const size_t megabyte = 1 << 20;
	struct queue queue;
	uint32_t count = 0;

	ck_assert_int_eq(queue_init(&queue, 2 * megabyte), 0);
	while (push(&queue, count, 4096))
		count++;
	ck_assert(is_resident(&queue, megabyte));
	for (uint32_t number = 0; number < count; number++)
		ck_assert(pop(&queue, number));
	ck_assert(push(&queue, count, 4096));
	ck_assert(!is_resident(&queue, megabyte));
	ck_assert(pop(&queue, count));
	queue_release(&queue);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("queue");
	TCase *tests = tcase_create("queue");

	tcase_add_test(tests, a_full_queue_refuses_and_loses_nothing);
	tcase_add_test(tests, messages_of_any_size_pass_between_threads_in_order);
	tcase_add_test(tests, it_holds_what_was_pushed_and_not_popped_in_any_order_of_calls);
	tcase_add_test(tests, the_memory_of_a_backlog_is_given_back);
	suite_add_tcase(suite, tests);
	return suite;
}
