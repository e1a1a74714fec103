// Where the map draws each node.
#pragma once

#include "core/network/network.h"

namespace bandway {

// In degrees of a Mercator projection: x grows to the east, and y to the south.
struct Point {
  double x = 0;
  double y = 0;
};

// Nodes with coordinates stand on them, in one piece also where the network spans the date line.
// Nodes that share a spot are set slightly apart. Any other node is placed so that distances follow
// hop counts, and parts of the network without any coordinates are lined up below the rest.
//
// The same network gives the same points. Time and memory are about linear in its size.
IndexedVector<NodeId, Point> LayOut(const Network& network);

// The same for a network that was drawn at `points` when it was `before`. Nodes stay where they
// were, and new ones are placed among them. If most links are new, it is laid out afresh.
IndexedVector<NodeId, Point> LayOutAgain(const Network& network, const Network& before,
                                         const IndexedVector<NodeId, Point>& points);

}  // namespace bandway
