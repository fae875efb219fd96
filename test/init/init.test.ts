import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { globSync } from 'tinyglobby';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { check, loadScenario } from '../../src/index.js';
import { init } from '../../src/init/init.js';
import { jsonSchema } from '../../src/init/json-schemas.js';
import { cli, json } from '../support/cli.js';
import { readJson, scratch, writeFiles } from '../support/files.js';

const text = (...path) => readFileSync(join(...path), 'utf8');
const compile = (schema) => new Ajv({ allowUnionTypes: true }).compile(schema);

describe('init', () => {
  test('writes a scenario that checks without a warning, and the schemas that its files name', async () => {
    const folder = join(scratch(), 'new', 'valley');
    const { scenario, files } = await json(['init', folder]);
    expect(files.toSorted()).toEqual(readdirSync(folder).map((name) => join(folder, name)));
    expect(check(loadScenario(scenario)).warnings).toEqual([]);
    for (const name of ['scenario.yaml', 'system.yaml']) {
      const [, path] = text(folder, name).match(/^# yaml-language-server: \$schema=(.+)\n/);
      expect(compile(readJson(folder, path))(parse(text(folder, name)))).toBe(true);
    }
    expect(await json(['schema', 'system'])).toEqual(readJson(folder, 'system.schema.json'));
  });

  test('every option that it offers in a comment works', () => {
    const { scenario, files } = init(scratch());
    for (const file of files.filter((path) => path.endsWith('.yaml')))
      writeFileSync(file, text(file).replace(/^( *)#: /gm, '$1'));
    const loaded = loadScenario(scenario);
    expect(loaded.system.thermal[0]).toMatchObject({ minUpMinutes: 120, initial: { on: true } });
    expect(loaded.series).toMatchObject([{}, { peakMw: 70 }, { kind: 'inflow' }]);
    expect(check(loaded).warnings).toEqual([]);
  });

  test('writes nothing if one of its files exists', async () => {
    const folder = writeFiles({ 'load.csv': 'mine' });
    const { status, stderr } = await cli(['init', '--out', folder]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('load.csv already exists')]);
    expect([readdirSync(folder), text(folder, 'load.csv')]).toEqual([['load.csv'], 'mine']);
    expect(() => init(join(folder, 'load.csv'))).toThrow(/cannot write/);
  });

  test("takes a path that ends in .yaml as the scenario's", () => {
    const folder = scratch();
    expect(() => init(join(folder, 'system.yaml'))).toThrow(/name of the system's file/);
    expect(loadScenario(init(join(folder, 'day.yaml')).scenario).name).toBe('valley');
    expect(existsSync(join(folder, 'scenario.yaml'))).toBe(false);
  });
});

describe('the JSON Schemas', () => {
  const validators = { scenario: compile(jsonSchema('scenario')), system: compile(jsonSchema('system')) };

  test.each(globSync(['scenarios/*.yaml', 'test/cases/*/*.yaml']))('accept %s', (file) => {
    const value = parse(text(file));
    const validate = validators['version' in value ? 'scenario' : 'system'];
    validate(value);
    expect(validate.errors).toBeNull();
  });

  test.each([
    ['scenario', 'scenarios/synthetic-day.yaml', 'stepMinutes: 60', 'stepMinuts'],
    ['scenario', 'scenarios/synthetic-day.yaml', 'column: hydro', 'colum'],
    ['scenario', 'test/cases/small-1/scenario.yaml', 'startupCost:', 'startCost'],
    ['system', 'scenarios/nea-nidelva.yaml', 'dischargeTo:', 'dischargeInto'],
  ])('refuse a misspelt key in a %s: %s, %s', (kind, file, right, wrong) => {
    const validate = validators[kind];
    expect(validate(parse(text(file).replace(right, right.replace(/^\w+/, wrong))))).toBe(false);
    expect(validate.errors.map(({ params }) => params.additionalProperty)).toContain(wrong);
  });

  test('describe every key', () => {
    const keys = [];
    JSON.stringify([jsonSchema('scenario'), jsonSchema('system')], (key, value) => {
      if (key === 'properties') keys.push(...Object.entries(value));
      return value;
    });
    expect(keys.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
  });

  test('give the defaults that code applies later, which a loaded scenario still leaves out', () => {
    const { reserveMinutes, batteries } = jsonSchema('system').properties;
    expect(reserveMinutes.default).toBe(15);
    expect(batteries.items.properties.maxChargeMw.description).toContain('If left out: `maxMw`.');
    expect(loadScenario('scenarios/synthetic-day.yaml').system).not.toHaveProperty('reserveMinutes');
  });
});
