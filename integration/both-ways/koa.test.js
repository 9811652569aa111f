require('./suite').testGroup('koa');
