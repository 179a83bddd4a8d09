// Reads a player, never with its artwork, which can take seconds.
//
// Every player is read by its own path. While that goes badly for the elected one, the global calls read it too, and
// the better of the two readings is written. So the path is back in use with its first good answer.
#pragma once
#include "player.h"

bool can_read_by_path(void);
// Ends in a line, within a deadline. A player that hangs delays no other.
void read_player(Player *player, int64_t ticket);
