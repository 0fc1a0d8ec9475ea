import { test } from "uvu";
import * as assert from "uvu/assert";
import { succeeds } from "../../support/project.js";
import { installed, recipe } from "./support.js";

const transform = { "^.+\\.(t|j)s$": "ts-jest" };
const project = installed(
  {
    "package.json": {
      name: "api",
      private: true,
      scripts: {
        build: "nest build",
        start: "nest start",
        test: "jest",
        "test:e2e": "jest --config ./test/jest-e2e.json",
      },
      jest: { moduleFileExtensions: ["js", "json", "ts"], rootDir: "src", testRegex: ".*\\.spec\\.ts$", transform },
    },
    "nest-cli.json": { sourceRoot: "src", compilerOptions: { deleteOutDir: true } },
    "tsconfig.json": {
      compilerOptions: {
        module: "nodenext",
        target: "es2023",
        outDir: "./dist",
        declaration: true,
        isolatedModules: true,
        emitDecoratorMetadata: true,
        experimentalDecorators: true,
        skipLibCheck: true,
        strictNullChecks: true,
      },
    },
    "tsconfig.build.json": { extends: "./tsconfig.json", exclude: ["node_modules", "test", "dist", "**/*spec.ts"] },
    "test/jest-e2e.json": {
      moduleFileExtensions: ["js", "json", "ts"],
      rootDir: ".",
      testRegex: ".e2e-spec.ts$",
      transform,
    },
    "src/stamp.service.ts": recipe("NestJS")["src/stamp.service.ts"],
    "src/app.ts": `import { Controller, Get, Module } from "@nestjs/common";
      import { StampService } from "./stamp.service";
      @Controller() export class AppController {
        constructor(private readonly stamps: StampService) {}
        @Get() get(): string { return this.stamps.stamp(); }
      }
      @Module({ controllers: [AppController], providers: [StampService] }) export class AppModule {}`,
    "src/main.ts": `import { NestFactory } from "@nestjs/core";
      import { AppController, AppModule } from "./app";
      void NestFactory.createApplicationContext(AppModule, { logger: false }).then((app) => console.log("at", app.get(AppController).get()));`,
  },
  ...["cli", "common", "core", "platform-express", "testing"].map((name) => `@nestjs/${name}@11`),
  ...["reflect-metadata@0.2", "rxjs@7", "jest@30", "ts-jest@29", "@types/jest@30", "typescript@5.9"],
);
const npm = (...args: string[]) => project.run("npm", args);

test.before(() => {
  succeeds(project.run("npx", ["policybind", "init"]));
  succeeds(npm("install", "--prefer-offline", "--no-audit", "--no-fund"));
  project.write({
    ...recipe("NestJS"),
    "test/app.e2e-spec.ts": `import { Test } from "@nestjs/testing";
      import { fakeClock } from "policybind/clock/mock";
      import { AppModule } from "../src/app";
      import { StampService } from "../src/stamp.service";
      it("serves the fake's time", async () => {
        const clock = fakeClock({ now: 1000 });
        const module = await Test.createTestingModule({ imports: [AppModule] })
          .overrideProvider(StampService).useClass(StampService<typeof clock>).compile();
        const app = await module.createNestApplication().listen(0, "127.0.0.1");
        const text = await (await fetch("http://127.0.0.1:" + app.address().port)).text();
        app.close();
        expect(text).toBe("1970-01-01T00:00:01.000Z");
      });`,
  });
});

test("nest build and nest start bind", () => {
  succeeds(npm("run", "build"));
  assert.match(succeeds(project.node("dist/main.js")), /at 2\d{3}-/);
  succeeds(project.run("npx", ["policybind", "check", "--built", "dist"]));
  assert.match(succeeds(npm("start")), /at 2\d{3}-/);
});

for (const script of ["test", "test:e2e"]) {
  test(`${script} takes a fake as a provider`, () =>
    assert.match(npm("run", script).output, /Tests: +1 passed, 1 total/));
}

test.run();
