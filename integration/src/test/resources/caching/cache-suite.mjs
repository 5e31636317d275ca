// Drives http-cache-tests: `SUITE serve PORT` runs its origin, and `SUITE ask URL` prints a line for each required test.
import { createRequire } from 'module'
import net from 'net'

const [suite, job, where] = process.argv.slice(2)

if (job === 'serve') {
  // Left to itself, it listens on every interface.
  const listen = net.Server.prototype.listen
  net.Server.prototype.listen = function (port) { return listen.call(this, port, '127.0.0.1') }
  Object.assign(process.env, { npm_config_protocol: 'http', npm_config_port: where, npm_config_pidfile: 'origin.pid' })
  await import(`${suite}/server/server.mjs`)
} else {
  const { runTests, getResults } = await import(`${suite}/client/runner.mjs`)
  const { default: groups } = await import(`${suite}/tests/index.mjs`)
  await runTests(groups, createRequire(`${suite}/`)('node-fetch'), false, where)

  const results = getResults()
  const tests = new Map(groups.flatMap(group => group.tests).map(test => [test.id, test]))
  // As in the suite's own tables, a test passes only if those that it depends on do.
  const fault = id => (tests.get(id).depends_on ?? []).filter(fault).map(other => `it depends on ${other}`)[0] ??
    (results[id] === true ? undefined : JSON.stringify(results[id]))
  for (const test of tests.values()) {
    if (!test.browser_only && (test.kind ?? 'required') === 'required') {
      console.log(fault(test.id) ? `fail ${test.id} ${fault(test.id)}` : `pass ${test.id}`)
    }
  }
}
