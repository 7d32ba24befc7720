"""The response of a running sley, by either solver."""
