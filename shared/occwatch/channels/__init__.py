"""One module for each way to send a message. `channel.py` says what each must do."""
