#pragma once

#define BOARD_NAME "SP-1"
#define LORA_TX_POWER 20 /* dBm */

#define LORA_SPREADING_FACTOR 7
#define REPORT_BYTES 11
#define REPORT_INTERVAL_S 600 /* no packet is sent sooner than this after another */
