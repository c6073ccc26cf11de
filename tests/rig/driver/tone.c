/* An IIO device for the emulated machine: a converter whose input is a sine of 100 Hz. */
#include <linux/bug.h>
#include <linux/fixp-arith.h>
#include <linux/hrtimer.h>
#include <linux/iio/buffer.h>
#include <linux/iio/iio.h>
#include <linux/iio/kfifo_buf.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#define TONE_HZ 100
#define PEAK_COUNTS 10000
#define MICROVOLTS_PER_COUNT 10
#define TICK_NS (5 * NSEC_PER_MSEC)

/* The samples that found the kernel's buffer full. */
static unsigned int dropped;
module_param(dropped, uint, 0444);

static struct platform_device *parent;
static struct iio_dev *converter;
static struct hrtimer timer;
static int rate_hz = 1000;
static ktime_t began;
static u64 taken;

static s16 sample_at(u64 index)
{
	s64 sine = fixp_sin32(index * TONE_HZ * 360 / rate_hz % 360);

	return sine * PEAK_COUNTS / S32_MAX;
}

static enum hrtimer_restart on_tick(struct hrtimer *unused)
{
	u64 due = ktime_us_delta(ktime_get(), began) * rate_hz / USEC_PER_SEC;

	while (taken < due) {
		s16 sample = sample_at(taken++);

		if (iio_push_to_buffers(converter, &sample) < 0)
			dropped++;
	}
	hrtimer_forward_now(&timer, TICK_NS);
	return HRTIMER_RESTART;
}

static int start(struct iio_dev *unused)
{
	began = ktime_get();
	taken = 0;
	hrtimer_start(&timer, TICK_NS, HRTIMER_MODE_REL);
	return 0;
}

static int stop(struct iio_dev *unused)
{
	hrtimer_cancel(&timer);
	return 0;
}

static int read_raw(struct iio_dev *unused, const struct iio_chan_spec *channel, int *whole,
		    int *millionths, long attribute)
{
	*whole = attribute == IIO_CHAN_INFO_SAMP_FREQ ? rate_hz : 0;
	*millionths = MICROVOLTS_PER_COUNT * 1000;
	return attribute == IIO_CHAN_INFO_SAMP_FREQ ? IIO_VAL_INT : IIO_VAL_INT_PLUS_MICRO;
}

/* The sine has whole degrees, so only these rates give a pure tone. */
static int write_raw(struct iio_dev *unused, const struct iio_chan_spec *channel, int whole,
		     int millionths, long attribute)
{
	if (attribute != IIO_CHAN_INFO_SAMP_FREQ || whole <= 0 || TONE_HZ * 360 % whole != 0)
		return -EINVAL;
	rate_hz = whole;
	return 0;
}

static const struct iio_chan_spec voltage = {
	.type = IIO_VOLTAGE,
	.indexed = 1,
	.info_mask_separate = BIT(IIO_CHAN_INFO_SCALE),
	.info_mask_shared_by_all = BIT(IIO_CHAN_INFO_SAMP_FREQ),
	.scan_type = { .sign = 's', .realbits = 16, .storagebits = 16, .endianness = IIO_CPU },
};
static const struct iio_info info = { .read_raw = read_raw, .write_raw = write_raw };
static const struct iio_buffer_setup_ops buffer_ops = { .postenable = start, .predisable = stop };

static int probe(struct platform_device *device)
{
	converter = devm_iio_device_alloc(&device->dev, 0);
	if (!converter)
		return -ENOMEM;
	converter->name = "tone";
	converter->info = &info;
	converter->channels = &voltage;
	converter->num_channels = 1;
	hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	timer.function = on_tick;
	return devm_iio_kfifo_buffer_setup(&device->dev, converter, &buffer_ops)
		       ?: devm_iio_device_register(&device->dev, converter);
}

static struct platform_driver driver = { .driver.name = "tone" };

static int __init tone_init(void)
{
	parent = platform_create_bundle(&driver, probe, NULL, 0, NULL, 0);
	return PTR_ERR_OR_ZERO(parent);
}
module_init(tone_init);

/* The kernel offers IIO's functions only to modules that say this. */
MODULE_LICENSE("GPL");
