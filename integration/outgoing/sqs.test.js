// A carrier's trip through AWS's own SQS client, and a mock of the service on loopback.
const assert = require('node:assert/strict');
const { json } = require('node:stream/consumers');
const { it } = require('node:test');
const { ReceiveMessageCommand, SendMessageCommand, SQSClient } = require('@aws-sdk/client-sqs');
const { job } = require('winston-scope');
const { inject } = require('winston-scope/propagation');
const { listen, watchLog } = require('./support');

async function queue(t) {
  const Messages = [];
  const endpoint = await listen(t, async (req, res) => {
    const { MessageBody: Body, MessageAttributes } = await json(req);
    const isSend = req.headers['x-amz-target'] === 'AmazonSQS.SendMessage';
    if (isSend) Messages.push({ Body, MessageAttributes });
    res.setHeader('content-type', 'application/x-amz-json-1.0');
    res.end(JSON.stringify(isSend ? { MessageId: '1' } : { Messages }));
  });
  const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
  const client = new SQSClient({
    endpoint,
    credentials,
    region: 'eu-west-1',
    defaultsMode: 'legacy',
    md5: false,
  });
  t.after(() => client.destroy());
  return { client, QueueUrl: `${endpoint}/1/receipts` };
}

const ATTRIBUTES = {
  text: (value) => ({ DataType: 'String', StringValue: value }),
  binary: (value) => ({ DataType: 'Binary', BinaryValue: Buffer.from(value) }),
};

for (const [kind, attribute] of Object.entries(ATTRIBUTES)) {
  it(`a job continues from a message's ${kind} attributes`, async (t) => {
    const linesOf = watchLog();
    const { client, QueueUrl } = await queue(t);
    await job('producer', () => {
      const entries = Object.entries(inject()).map(([name, value]) => [name, attribute(value)]);
      const MessageAttributes = Object.fromEntries(entries);
      return client.send(new SendMessageCommand({ QueueUrl, MessageBody: '7', MessageAttributes }));
    });
    const { Messages } = await client.send(
      new ReceiveMessageCommand({ QueueUrl, MessageAttributeNames: ['All'] }),
    );
    job('consumer', { from: Messages[0].MessageAttributes }, () => undefined);
    const [producer, consumer] = await linesOf('job', 2);
    assert.deepEqual(
      { request: consumer.request_id, trace: consumer.trace_id, parent: consumer.parent_span_id },
      { request: producer.request_id, trace: producer.trace_id, parent: producer.call_ids[0] },
    );
  });
}
