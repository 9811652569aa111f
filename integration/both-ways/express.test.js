require('./suite').testGroup('express');
