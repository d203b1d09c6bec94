"""The Mesa agent, the two Mesa models and their schedulers."""
