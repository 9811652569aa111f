require('./suite').testGroup('fastify');
