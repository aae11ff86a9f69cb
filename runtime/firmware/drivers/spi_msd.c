/* An SD card in SPI mode, by the SD Physical Layer Simplified Specification. */
#include "spi_msd.h"
#include "../kernel/internal.h"

#define BLOCK_SIZE 512
#define IDENTIFY_HZ 400000
#define TRANSFER_HZ 25000000
#define WAKE_UP_BYTES 10
#define LONGEST_RESPONSE_DELAY 9 /* bytes */
#define START_UP_MS 1000
#define TRANSFER_MS 500

enum sd_command
{
    GO_IDLE_STATE = 0,
    SEND_IF_COND = 8,
    SEND_CSD = 9,
    SET_BLOCKLEN = 16,
    READ_SINGLE_BLOCK = 17,
    WRITE_BLOCK = 24,
    SD_SEND_OP_COND = 41, /* follows APP_CMD */
    APP_CMD = 55,
    READ_OCR = 58
};

#define COMMAND_START 0x40
#define R1_READY 0x00
#define R1_IDLE 0x01
#define R1_NO_ANSWER 0x80
#define VOLTAGE_CHECK 0x1aa
#define OCR_HIGH_CAPACITY (1UL << 30)
#define LINE_IDLE 0xff
#define START_TOKEN 0xfe
#define DATA_RESPONSE_MASK 0x1f
#define DATA_ACCEPTED 0x05
#define CRC_SIZE 2
#define CSD_SIZE 16

struct msd_device
{
    struct rt_device parent;
    struct rt_spi_device *spi_device;
    struct rt_device_blk_geometry geometry;
    rt_bool_t high_capacity; /* addressed in blocks, where a standard card counts bytes */
};

/* The chip select stays as it is. */
static void exchange(struct msd_device *card, const void *send, void *receive, rt_size_t length)
{
    struct rt_spi_message message = {send, receive, length, RT_NULL, RT_FALSE, RT_FALSE};

    rt_spi_transfer_message(card->spi_device, &message);
}

static rt_uint8_t receive_byte(struct msd_device *card)
{
    rt_uint8_t byte = LINE_IDLE;

    exchange(card, RT_NULL, &byte, 1);
    return byte;
}

static rt_uint32_t receive_word(struct msd_device *card)
{
    rt_uint32_t word = 0;

    exchange(card, RT_NULL, &word, sizeof(word));
    return __builtin_bswap32(word);
}

static rt_bool_t is_over(rt_tick_t start, rt_int32_t ms)
{
    return rt_tick_get() - start > rt_tick_from_millisecond(ms);
}

/* Reads until the line is idle, or until it is not. Gives the last byte. */
static rt_uint8_t await_line(struct msd_device *card, rt_bool_t idle)
{
    rt_tick_t start = rt_tick_get();
    rt_uint8_t byte;

    do
    {
        byte = receive_byte(card);
    } while ((byte == LINE_IDLE) != idle && !is_over(start, TRANSFER_MS));
    return byte;
}

/* Gives the card's R1 status. */
static rt_uint8_t send_command(struct msd_device *card, enum sd_command command,
                               rt_uint32_t argument)
{
    /* In SPI mode the card checks the CRC of only these two, whose arguments never change. */
    rt_uint8_t crc = command == GO_IDLE_STATE ? 0x95 : command == SEND_IF_COND ? 0x87 : 0x01;
    rt_uint8_t frame[] = {
        LINE_IDLE, COMMAND_START | command, argument >> 24, argument >> 16, argument >> 8, argument,
        crc,
    };
    rt_uint8_t status = R1_NO_ANSWER;

    exchange(card, frame, RT_NULL, sizeof(frame));
    for (int count = 0; count < LONGEST_RESPONSE_DELAY && (status & R1_NO_ANSWER); count++)
    {
        status = receive_byte(card);
    }
    return status;
}

static rt_bool_t receive_data(struct msd_device *card, void *data, rt_size_t size)
{
    if (await_line(card, RT_FALSE) != START_TOKEN)
    {
        return RT_FALSE;
    }
    exchange(card, RT_NULL, data, size);
    exchange(card, RT_NULL, RT_NULL, CRC_SIZE);
    return RT_TRUE;
}

static rt_bool_t send_data(struct msd_device *card, const void *data)
{
    static const rt_uint8_t start[] = {LINE_IDLE, START_TOKEN};

    exchange(card, start, RT_NULL, sizeof(start));
    exchange(card, data, RT_NULL, BLOCK_SIZE);
    exchange(card, RT_NULL, RT_NULL, CRC_SIZE);
    /* The card then holds the line low until the block is stored. */
    return (receive_byte(card) & DATA_RESPONSE_MASK) == DATA_ACCEPTED &&
           await_line(card, RT_TRUE) == LINE_IDLE;
}

static void set_speed(struct msd_device *card, rt_uint32_t hz)
{
    struct rt_spi_configuration config = {RT_SPI_MODE_0 | RT_SPI_MSB, 8, 0, hz};

    rt_spi_configure(card->spi_device, &config);
}

static void end_transaction(struct msd_device *card)
{
    rt_spi_release(card->spi_device);
    /* The card lets go of its output only at the next clock. */
    receive_byte(card);
    rt_spi_release_bus(card->spi_device);
}

static rt_bool_t start_card(struct msd_device *card)
{
    if (send_command(card, GO_IDLE_STATE, 0) != R1_IDLE)
    {
        return RT_FALSE;
    }
    /* Cards older than version 2 do not know this command. */
    rt_bool_t version_2 = send_command(card, SEND_IF_COND, VOLTAGE_CHECK) == R1_IDLE;
    if (version_2 && (receive_word(card) & 0xfff) != VOLTAGE_CHECK)
    {
        return RT_FALSE;
    }

    rt_tick_t start = rt_tick_get();
    rt_uint8_t status;
    do
    {
        send_command(card, APP_CMD, 0);
        status = send_command(card, SD_SEND_OP_COND, version_2 ? OCR_HIGH_CAPACITY : 0);
    } while (status == R1_IDLE && !is_over(start, START_UP_MS));

    if (status != R1_READY || send_command(card, READ_OCR, 0) != R1_READY)
    {
        return RT_FALSE;
    }
    card->high_capacity = (receive_word(card) & OCR_HIGH_CAPACITY) && version_2;
    return card->high_capacity || send_command(card, SET_BLOCKLEN, BLOCK_SIZE) == R1_READY;
}

/* Bits `high` down to `low` of the register, whose bit 127 comes first. */
static rt_uint32_t csd_field(const rt_uint8_t *csd, int high, int low)
{
    rt_uint32_t value = 0;

    for (int bit = high; bit >= low; bit--)
    {
        value = value << 1 | (csd[CSD_SIZE - 1 - bit / 8] >> bit % 8 & 1);
    }
    return value;
}

static rt_bool_t read_geometry(struct msd_device *card)
{
    rt_uint8_t csd[CSD_SIZE];

    if (send_command(card, SEND_CSD, 0) != R1_READY || !receive_data(card, csd, sizeof(csd)))
    {
        return RT_FALSE;
    }
    rt_uint32_t csd_structure = csd_field(csd, 127, 126);
    if (csd_structure == 0)
    {
        rt_uint32_t c_size = csd_field(csd, 73, 62);
        rt_uint32_t c_size_mult = csd_field(csd, 49, 47);
        rt_uint32_t read_bl_len = csd_field(csd, 83, 80);
        card->geometry.sector_count =
            ((c_size + 1) << (c_size_mult + 2)) * ((1UL << read_bl_len) / BLOCK_SIZE);
    }
    else
    {
        rt_uint32_t c_size = csd_field(csd, 69, 48);
        card->geometry.sector_count = (c_size + 1) * 1024;
    }
    card->geometry.bytes_per_sector = BLOCK_SIZE;
    card->geometry.block_size = BLOCK_SIZE;
    return RT_TRUE;
}

static rt_err_t rt_msd_init(rt_device_t dev)
{
    struct msd_device *card = (struct msd_device *)dev;

    set_speed(card, IDENTIFY_HZ);
    rt_spi_take_bus(card->spi_device);
    /* A card needs 74 clocks, while not selected, before its first command. */
    exchange(card, RT_NULL, RT_NULL, WAKE_UP_BYTES);
    rt_spi_take(card->spi_device);
    rt_bool_t ok = start_card(card) && read_geometry(card);
    end_transaction(card);
    set_speed(card, TRANSFER_HZ);
    return ok ? RT_EOK : -RT_EIO;
}

static rt_bool_t transfer_block(struct msd_device *card, enum sd_command command, rt_uint32_t block,
                                rt_uint8_t *data)
{
    rt_spi_take_bus(card->spi_device);
    rt_spi_take(card->spi_device);
    rt_bool_t ok =
        send_command(card, command, card->high_capacity ? block : block * BLOCK_SIZE) == R1_READY;
    if (ok)
    {
        ok = command == WRITE_BLOCK ? send_data(card, data) : receive_data(card, data, BLOCK_SIZE);
    }
    end_transaction(card);
    return ok;
}

static rt_size_t transfer_blocks(rt_device_t dev, enum sd_command command, rt_off_t pos,
                                 rt_uint8_t *data, rt_size_t count)
{
    struct msd_device *card = (struct msd_device *)dev;

    if (!rt_block_check_range(&card->geometry, pos, count))
    {
        return 0;
    }
    for (rt_size_t done = 0; done < count; done++)
    {
        if (!transfer_block(card, command, pos + done, data + done * BLOCK_SIZE))
        {
            /* The card may have been taken out, so the next open starts it afresh. */
            dev->flag &= ~RT_DEVICE_FLAG_ACTIVATED;
            rt_set_errno(-RT_EIO);
            return done;
        }
    }
    return count;
}

static rt_size_t rt_msd_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t count)
{
    return transfer_blocks(dev, READ_SINGLE_BLOCK, pos, buffer, count);
}

static rt_size_t rt_msd_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t count)
{
    return transfer_blocks(dev, WRITE_BLOCK, pos, (void *)buffer, count);
}

static rt_err_t rt_msd_control(rt_device_t dev, int cmd, void *args)
{
    rt_err_t result = rt_device_init(dev);

    return result == RT_EOK ? rt_block_control(&((struct msd_device *)dev)->geometry, cmd, args)
                            : result;
}

RT_WEAK rt_err_t msd_init(const char *sd_device_name, const char *spi_device_name)
{
    rt_device_t spi = rt_device_find(spi_device_name);
    if (spi == RT_NULL || spi->type != RT_Device_Class_SPIDevice)
    {
        return -RT_ENOSYS;
    }
    struct msd_device *card = rt_calloc(1, sizeof(*card));
    if (card == RT_NULL)
    {
        return -RT_ENOMEM;
    }
    card->spi_device = (struct rt_spi_device *)spi;
    card->parent.type = RT_Device_Class_Block;
    card->parent.init = rt_msd_init;
    card->parent.read = rt_msd_read;
    card->parent.write = rt_msd_write;
    card->parent.control = rt_msd_control;
    return rt_device_register_or_free(&card->parent, sd_device_name,
                                      RT_DEVICE_FLAG_RDWR | RT_DEVICE_FLAG_REMOVABLE);
}
