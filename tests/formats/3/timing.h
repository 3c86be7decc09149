#ifdef FAR
#define BEACON_SF 10
#else
#define BEACON_SF 7
#endif
#define BEACON_BYTES 11
#define BEACON_WIDTH 0
#define BEACON_TICKS 3000
#define BURST_US 1500
#define RELAY_PERMILLE 25
static const uint32_t hops_hz[] = {903900000, 904100000, 905300000};
