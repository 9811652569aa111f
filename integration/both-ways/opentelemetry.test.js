require('./suite').testGroup('openTelemetry');
