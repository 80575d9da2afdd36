"""Settings, blocks and charts that follow the hand, and the route that redraws them."""
