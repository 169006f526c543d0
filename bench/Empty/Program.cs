// The yardstick for start-up: what the runtime alone takes.
return 0;
