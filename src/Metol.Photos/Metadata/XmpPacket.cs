using System.Text;
using System.Xml;
using System.Xml.Linq;
using Metol.Recipes;

namespace Metol.Photos.Metadata;

/// <summary>An XMP packet, edited for an export.</summary>
internal sealed class XmpPacket
{
    private static readonly XNamespace Rdf = SafeXml.Rdf, Dc = "http://purl.org/dc/elements/1.1/";
    private static readonly XNamespace Photoshop = "http://ns.adobe.com/photoshop/1.0/", IptcCore = "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/";

    /// <summary>IPTC datasets of one value, with their places in XMP.</summary>
    private static readonly Dictionary<int, XName> SingleFields = new()
    {
        [40] = Photoshop + "Instructions",
        [85] = Photoshop + "AuthorsPosition",
        [90] = Photoshop + "City",
        [92] = IptcCore + "Location",
        [95] = Photoshop + "State",
        [100] = IptcCore + "CountryCode",
        [101] = Photoshop + "Country",
        [103] = Photoshop + "TransmissionReference",
        [105] = Photoshop + "Headline",
        [110] = Photoshop + "Credit",
        [115] = Photoshop + "Source",
        [122] = Photoshop + "CaptionWriter",
    };

    /// <summary>Edits that are now in the pixels, and gain maps, depth maps and videos that the export does not carry.</summary>
    private static readonly string[] StaleNamespaces =
    [
        "camera-raw-settings", "camera-raw-saved-settings", "camera-raw-defaults", "camera-raw-embedded", "darktable.sf.net", "hdr-gain-map", "HDRGainMap",
        "pixeldatainfo", "photos/1.0/container", "photos/1.0/camera", "photos/1.0/depthmap", "photos/1.0/image", "photos/1.0/focus", "photos/1.0/audio", "photos/dd/1.0", "xmp/note",
    ];

    private static readonly string[] StaleNames =
    [
        "Thumbnails", "Orientation", "ImageWidth", "ImageLength", "ImageHeight", "PixelXDimension", "PixelYDimension", "BitsPerSample", "Compression", "SamplesPerPixel",
        "PhotometricInterpretation", "PlanarConfiguration", "YCbCrSubSampling", "ColorSpace", "ColorMode", "ICCProfile", "NativeDigest", "LegacyIPTCDigest", "format",
        "MakerNote", "EmbeddedXMPDigest", "SidecarForExtension", "SubjectArea",
    ];

    private static readonly string[] PlaceNames = ["City", "State", "Country", "CountryCode", "CountryName", "ProvinceState", "Location", "Sublocation", "LocationCreated", "LocationShown"];
    private static readonly string[] CoordinateWords = ["gps", "latitude", "longitude", "longtitude", "altitude"];

    private readonly XElement root;

    /// <exception cref="XmlException">It is not XMP.</exception>
    public XmpPacket(byte[]? bytes)
    {
        var text = bytes is null ? null : bytes is [0xFE or 0xFF or 0, ..] or [_, 0, ..] ? Wide(bytes) : TiffField.DecodeText(bytes);
        var found = text is null ? new XElement(Rdf + "RDF", new XAttribute(XNamespace.Xmlns + "rdf", Rdf)) : SafeXml.Parse(text).DescendantsAndSelf(Rdf + "RDF").FirstOrDefault();
        root = found ?? throw new XmlException("It has no rdf:RDF element.");

        static string Wide(byte[] bytes) => (bytes[0] is 0 or 0xFE ? Encoding.BigEndianUnicode : Encoding.Unicode).GetString(bytes);
    }

    public bool IsEmpty => !root.Elements().Any(description => description.HasElements || description.Attributes().Any(a => !a.IsNamespaceDeclaration && a.Name.Namespace != Rdf));

    public void RemoveStale()
    {
        Remove((name, topLevel) => IsStale(name.NamespaceName) || (topLevel && StaleNames.Contains(name.LocalName)));
        root.DescendantsAndSelf().Attributes().Where(attribute => attribute.IsNamespaceDeclaration && IsStale(attribute.Value)).Remove();

        static bool IsStale(string address) => StaleNamespaces.Any(part => address.Contains(part, StringComparison.Ordinal));
    }

    public void RemoveLocation() =>
        Remove((name, _) => PlaceNames.Contains(name.LocalName) || CoordinateWords.Any(word => name.LocalName.Contains(word, StringComparison.OrdinalIgnoreCase)));

    /// <summary>Copies what only the IPTC record says, since PNG, WebP and AVIF have no place for one.</summary>
    public void Absorb(IptcRecord iptc)
    {
        Add("subject", "Bag", iptc[IptcRecord.Keyword]);
        Add("creator", "Seq", iptc[IptcRecord.Creator]);
        Add("rights", "Alt", iptc[IptcRecord.Copyright]);
        Add("title", "Alt", iptc[IptcRecord.Title]);
        Add("description", "Alt", iptc[IptcRecord.Caption]);
        foreach (var (number, name) in SingleFields)
        {
            if (iptc[number] is [var text, ..] && !root.Elements().Any(description => description.Element(name) is not null || description.Attribute(name) is not null))
            {
                Describe(name.Namespace == Photoshop ? "photoshop" : "Iptc4xmpCore", new(name, Legal(text)));
            }
        }
    }

    /// <summary>Drops the largest property, sparing Dublin Core (keywords, rights) while there are others, and returns its name.</summary>
    public string DropLargest()
    {
        var properties = root.Elements().SelectMany(description => description.Elements().Select(e => (e.Name, Size: e.ToString().Length))
            .Concat(description.Attributes().Where(a => !a.IsNamespaceDeclaration).Select(a => (a.Name, Size: a.Value.Length)))).ToList();
        var largest = properties.Count == 0 ? null : properties.MaxBy(p => p.Name.Namespace == Dc ? p.Size / 100 : p.Size).Name;
        if (largest is null)
        {
            root.RemoveAll();
        }

        Remove((name, topLevel) => topLevel && name == largest);
        return largest?.LocalName ?? "all";
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes(
        $"<?xpacket begin=\"\uFEFF\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?><x:xmpmeta xmlns:x=\"adobe:ns:meta/\">{root.ToString(SaveOptions.DisableFormatting)}</x:xmpmeta><?xpacket end=\"w\"?>");

    private static string Legal(string text) => string.Concat(text.Where(letter => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter)));

    /// <summary>A property can be written as an element or as an attribute.</summary>
    private void Remove(Func<XName, bool, bool> unwanted)
    {
        root.Descendants().Attributes().Where(a => !a.IsNamespaceDeclaration && unwanted(a.Name, a.Parent!.Parent == root)).Remove();
        root.Descendants().Where(e => unwanted(e.Name, e.Parent!.Parent == root)).Remove();
    }

    private void Add(string property, string container, string[] values)
    {
        var existing = root.Elements().Elements(Dc + property).FirstOrDefault();
        var items = values.Select(Legal)
            .Except(existing?.Descendants(Rdf + "li").Select(item => item.Value) ?? [])
            .Select(value => new XElement(Rdf + "li", container == "Alt" ? new XAttribute(XNamespace.Xml + "lang", "x-default") : null, value)).ToList();
        if (existing is not null)
        {
            existing.Element(Rdf + "Bag")?.Add(items);
        }
        else if (items.Count > 0)
        {
            Describe("dc", new(Dc + property, new XElement(Rdf + container, items)));
        }
    }

    private void Describe(string prefix, XElement property)
    {
        var about = root.Elements().Attributes(Rdf + "about").FirstOrDefault()?.Value ?? "";
        root.Add(new XElement(Rdf + "Description", new XAttribute(Rdf + "about", about), new XAttribute(XNamespace.Xmlns + prefix, property.Name.Namespace), property));
    }
}
