using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Metol.Photos.Batches;
using Metol.Queue;

namespace Metol.Tests.Cli;

/// <summary>Against a real nats-server that each test starts on a free loopback port.</summary>
public class QueueTests : FolderTest
{
    private readonly List<Process> started = [];
    private readonly int port = FreePort();

    private string Url => $"nats://127.0.0.1:{port}";

    public override void Dispose()
    {
        started.ForEach(Kill);
        base.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void A_killed_worker_and_a_restarted_server_lose_nothing()
    {
        var photos = new[] { MakePhoto("a.jpg", 640, 480), MakePhoto("b.png", 500, 700, seed: 2), Places.Sample };
        foreach (var index in Enumerable.Range(0, 200))
        {
            File.Copy(photos[index % 3], At($"share/in/{index % 4}/{index}{Path.GetExtension(photos[index % 3])}"));
        }

        Write("share/in/0/0.jpg.metol.toml", "lut.path = '../../look.cube'\ntone.contrast = 30");
        File.Copy(RandomRecipes.LutFile.Value, At("share/look.cube"));
        string[] flags = ["-r", "--preset", "natural", "--size", "500"];
        var server = StartServer();

        // The workers mount the storage at another place than the machine that submits.
        var batch = Tool.Run(["submit", At("share/in"), "-o", At("share/out"), "--root", At("share"), "--server", Url, .. flags]).Succeeds().Output.Trim();
        Directory.Move(At("share"), At("mount"));
        var workers = Enumerable.Range(0, 3).Select(_ => Keep(Tool.Start(Tool.Executable, "worker", "--root", At("mount"), "--server", Url))).ToList();
        Tool.WaitUntil(() => Listing("mount/out").Length > 30, "the first outputs");
        Kill(workers[0]);
        Tool.WaitUntil(() => Listing("mount/out").Length > 90, "more outputs");
        Kill(server);
        StartServer();

        var states = Tool.Run("status", batch, "--wait", "--json", "--server", Url).Succeeds().Json;
        Assert.Equal(200, states.Length);
        Assert.All(states, state => Assert.True((string)state["status"] == "ok", state.ToJsonString()));
        Tool.Run(["develop", At("mount/in"), "-o", At("local"), .. flags]).Succeeds();
        Assert.Equal(Listing("local"), Listing("mount/out"));
        Assert.All(Listing("local"), name => Assert.True(File.ReadAllBytes(At("local/" + name)).SequenceEqual(File.ReadAllBytes(At("mount/out/" + name))), name));
    }

    [Fact]
    public void A_job_that_keeps_failing_ends_up_in_the_status_and_others_match_a_local_run()
    {
        StartServer();
        string[] flags = ["--auto", "--match", MakePhoto("hero.png", seed: 5)];
        MakePhoto("share/in/good.png");
        Write("share/in/bad.jpg", "no photo");
        Keep(Tool.Start(Tool.Executable, "worker", "--root", At("share"), "--server", Url));
        Assert.Equal(1, Tool.Run(["submit", At("share/in"), "-o", At("share/out"), "--root", At("share"), "--server", Url, "--wait", .. flags]).Code);
        var status = Tool.Run("status", "--server", Url);
        Assert.Equal(1, status.Code);
        Assert.Contains("1 ok, 0 skipped, 1 failed", status.Output);
        Assert.Contains("failed: in/bad.jpg: not a photo", status.Output);
        Tool.Run(["develop", At("share/in/good.png"), "-o", At("local.jpg"), .. flags]).Succeeds();
        Assert.Equal(File.ReadAllBytes(At("local.jpg")), File.ReadAllBytes(At("share/out/good.jpg")));
    }

    [Fact]
    public async Task A_long_job_is_not_handed_to_a_second_worker()
    {
        StartServer();
        Tool.Run("submit", MakePhoto("share/a.png"), "-o", At("share/a.jpg"), "--root", At("share"), "--server", Url).Succeeds();
        var runs = 0;
        await WorkQueue.UseAsync(new(Url, "photos"), async queue =>
        {
            await new Worker(queue, new(At("share")), (job, _) =>
            {
                Interlocked.Increment(ref runs);
                Thread.Sleep(WorkQueue.Patience * 1.2);
                return new(job.Input, job.Output, JobStatus.Ok);
            })
            { Drains = true }.RunAsync(2, _ => { }, default);
            return 0;
        }, default);
        Assert.Equal(1, runs);
    }

    [Fact]
    public void A_job_that_finds_its_own_output_is_done_and_any_other_file_is_kept()
    {
        StartServer();
        string[] photos = [MakePhoto("share/other.png"), MakePhoto("share/same.png")];
        Tool.Run("develop", photos[0], "-o", At("share/out/other.jpg"), "--exposure", "1").Succeeds();
        Tool.Run("develop", photos[1], "-o", At("share/out/same.jpg")).Succeeds();
        var batch = Tool.Run(["submit", .. photos, "-o", At("share/out"), "--root", At("share"), "--server", Url]).Succeeds().Output.Trim();
        Tool.Execute(Tool.Executable, "worker", "--drain", "--root", At("share"), "--server", Url).Succeeds();
        Assert.Equal(["skipped", "ok"], Tool.Run("status", batch, "--json", "--server", Url).Succeeds().Json.Select(state => (string)state["status"]));
    }

    [Theory]
    [InlineData("../secret.png")]
    [InlineData("link/secret.png")]
    [InlineData("/secret.png")]
    public void No_path_leaves_the_root(string path)
    {
        var secret = MakePhoto("secret.png");
        Directory.CreateSymbolicLink(At("share/link"), Folder);
        Assert.Contains("outside the root", Assert.Throws<MetolException>(() => new SharedRoot(At("share")).ToAbsolute(path)).Message);
        Tool.Run("submit", secret, "-o", At("share/out"), "--root", At("share"), "--server", Url).Fails(2, "outside the root");
    }

    [Fact]
    public void Passwords_and_tls_are_used_and_never_printed()
    {
        using var key = RSA.Create(2048);
        var (request, names) = (new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        var certificate = Write("cert.pem", request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1)).ExportCertificatePem());
        StartServer("--user", "studio", "--pass", "s3cret", "--tls", "--tlscert", certificate, "--tlskey", Write("key.pem", key.ExportPkcs8PrivateKeyPem()));

        Tool.Run("status", "--server", $"tls://studio:s3cret@127.0.0.1:{port}", "--tls-ca", certificate).Succeeds();
        var (wrongPassword, unknownAuthority) = (Tool.Run("status", "--server", $"tls://studio:guess@127.0.0.1:{port}", "--tls-ca", certificate), Tool.Run("status", "--server", $"tls://studio:s3cret@127.0.0.1:{port}"));
        wrongPassword.Fails(1, "cannot use the queue");
        unknownAuthority.Fails(1, "cannot use the queue");
        Assert.DoesNotMatch("guess|s3cret", wrongPassword.Messages + unknownAuthority.Messages);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static void Kill(Process process)
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    private Process Keep(Process process)
    {
        started.Add(process);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }

    private Process StartServer(params string[] flags)
    {
        var log = At($"server-{started.Count}.log");
        var server = Keep(Tool.Start("nats-server", ["-js", "-a", "127.0.0.1", "-p", $"{port}", "-sd", At("store"), "-l", log, .. flags]));
        Tool.WaitUntil(() => File.Exists(log) && File.ReadAllText(log).Contains("Server is ready"), "nats-server");
        return server;
    }
}
