/* Board packages keep GET_PIN in a header of this name. */
#include <board.h>
#include <rtdevice.h>
