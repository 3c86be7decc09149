#define TX_DUTY_CYCLE_PERCENT 1
#define USE_EXTERNAL_ANTENNA 0

static const unsigned hop_channels[] = {868100000, 868300000};
static bool far_away = false;

static void bring_up(int level)
{
    if (far_away)
        level = 22;
    if (!far_away)
        set_tx_power(level);
}

int main(void)
{
    wifi_set_country_code("DE");
    bring_up(14);
    ble_start();
}
